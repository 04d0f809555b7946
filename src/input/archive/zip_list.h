// Whether the list of files at the end of a zip archive is its own.
//
// libarchive takes the last list that it finds, and allows for any bytes before the archive. So in
// an archive that is cut short after a nested one, or joined to another, it would silently see only
// that other one's files.
#ifndef PDGREP_INPUT_ARCHIVE_ZIP_LIST_H
#define PDGREP_INPUT_ARCHIVE_ZIP_LIST_H

#include "input/archive/archive_input.h"

// The input must be able to seek. Its position is left anywhere.
bool zip_ends_with_own_list(struct archive_input *input);

#endif
