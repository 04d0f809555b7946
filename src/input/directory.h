// An open directory, and the names in it.
//
// Files are opened relative to their directory, which is faster than by path and works at any
// depth. So a directory stays open until the last of its holders, on any thread, releases it. Its
// names are kept apart from it, so that a walk can close a directory and come back to it.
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

struct directory {
    int fd;
    DIR *stream; // NULL until the directory is read; then it owns the descriptor
    atomic_size_t holders;
};

struct child {
    size_t name; // an offset into `names`
    ino_t inode;
    enum file_type type;
};

// The names in a directory, in the order in which GNU grep visits them.
struct children {
    VECTOR_OF(struct child);
    struct buffer names;
};

// Takes over the descriptor. The caller is the first holder.
struct directory *directory_new(int fd);
// Adds a holder, and returns the directory. Accepts NULL.
struct directory *directory_hold(struct directory *directory);
// Removes a holder. The last one to go closes and frees the directory. Accepts NULL.
void directory_release(struct directory *directory);

// Reads the names into an empty list. A directory can be read only once. Returns zero, or the errno
// that cut the list short.
int directory_read(struct directory *directory, struct children *children);
void children_free(struct children *children);

enum file_type file_type_of(mode_t mode);

#endif
