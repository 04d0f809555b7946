// The two formats of --decompress that libarchive reads: compress (.Z), and a zip archive of one
// file.
#ifndef PDGREP_INPUT_ARCHIVE_ONLY_FILE_H
#define PDGREP_INPUT_ARCHIVE_ONLY_FILE_H

#include "input/archive/unpacker.h"

// Whether a zip archive holds exactly one file. One that cannot seek is taken to.
bool zip_has_one_file(struct archive_input *input);

// Reads the first file, and fails at its end if there is another. Takes over the input. The format
// is as for unpacker_new.
struct reader *only_file_reader(enum archive_format format, struct archive_input *input);

#endif
