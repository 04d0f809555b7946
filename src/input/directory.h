// An open directory and its names, in the order in which GNU grep visits them.
//
// Files are opened relative to their directory, which is faster than by path and works at any
// depth. So a directory stays open until the last of its holders, on any thread, releases it.
#ifndef PDGREP_INPUT_DIRECTORY_H
#define PDGREP_INPUT_DIRECTORY_H

#include "base/bytes.h"

#include <dirent.h>
#include <stdatomic.h>
#include <sys/types.h>

enum file_type {
    FILE_UNKNOWN,
    FILE_REGULAR,
    FILE_DIRECTORY,
    FILE_LINK,
    FILE_DEVICE
};

struct child {
    size_t name; // an offset into `names`
    ino_t inode;
    enum file_type type;
};

struct directory {
    DIR *stream;
    int fd;
    atomic_size_t holders;
    struct buffer names;
    struct {
        VECTOR_OF(struct child);
    } children;
    int error; // that cut the listing short, or zero
};

// Takes over the descriptor. The caller is the first holder. Returns NULL and sets errno on
// failure.
struct directory *directory_read(int fd);
// Both accept NULL.
struct directory *directory_hold(struct directory *directory);
void directory_release(struct directory *directory);

enum file_type file_type_of(mode_t mode);

#endif
