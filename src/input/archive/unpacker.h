// Gives the files of an archive, one after another, through libarchive. Directories, links
// and devices are passed over.
#ifndef PDGREP_INPUT_ARCHIVE_UNPACKER_H
#define PDGREP_INPUT_ARCHIVE_UNPACKER_H

#include "input/archive/archive_input.h"
#include "input/signature.h"

// How much of a stream is kept in memory, to be read in any order. A larger zip archive is read
// from its start, without its list of files. A larger 7z archive cannot be read.
#define MOST_KEPT_OF_ZIP (32 * MIB)
#define MOST_KEPT_OF_7Z (256 * MIB)

enum unpacked {
    UNPACKED_FILE,
    UNPACKED_FAULT, // of the archive. More files may follow
    UNPACKED_END,
};

// Its strings are valid until the unpacker moves on.
struct archived_file {
    const char *name;
    uint64_t size;       // as the archive states it, or UINT64_MAX
    const char *problem; // why it cannot be read, or NULL. For a fault: what that is
};

// Whether the build has libarchive.
bool unpacking_is_built(void);

// Borrows the input, and starts at its first byte. With ARCHIVE_NONE, the input is data of
// compress (.Z), which gives one file.
struct unpacker *unpacker_new(enum archive_format format, struct archive_input *input);
void unpacker_free(struct unpacker *unpacker);

enum unpacked unpacker_next(struct unpacker *unpacker, struct archived_file *file);
// A reader of the last file that was given. Free it before the unpacker moves on.
struct reader *unpacker_read_file(struct unpacker *unpacker);

#endif
