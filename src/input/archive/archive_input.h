// The bytes of an archive.
//
// Zip and 7z list their files at the end. A regular file can be read in any order. A stream is kept
// in memory for that, if it is small enough, since nothing is ever written to a file.
#ifndef PDGREP_INPUT_ARCHIVE_ARCHIVE_INPUT_H
#define PDGREP_INPUT_ARCHIVE_ARCHIVE_INPUT_H

#include "input/reader.h"

#include <sys/types.h>

struct archive_input {
    int fd;       // of a regular file, or -1
    off_t origin; // of the archive in that file
    struct reader *stream;
    struct buffer kept; // the start of the stream
    bool can_seek;
    uint64_t size; // if it can seek
    uint64_t position;
    const char *error; // what has ended the bytes early, or NULL
    uint8_t room[128 * KIB];
};

struct archive_input *archive_input_of_file(int fd, off_t origin, uint64_t size);
// Takes over the reader. The input can seek if the stream has no more than `most_kept` bytes.
struct archive_input *archive_input_of_stream(struct reader *stream, size_t most_kept);
void archive_input_free(struct archive_input *input);
// Frees the input of a stream that can seek, and returns a reader of all its bytes.
struct reader *archive_input_to_stream(struct archive_input *input);

// The next bytes, which are valid until the next call. There are none at the end, or after an
// error.
struct bytes archive_input_read(struct archive_input *input);

#endif
