// Turns the operands into the list of files to search, in GNU grep's order.
//
// A tree may be deeper than the limit on descriptors, so only the deepest few directories on the
// way down stay open. On the way up, a closed one is reopened as its child's "..". Where that is
// another directory, as below a symbolic link, it is reopened from the operand, a name at a time.
//
// Under --gitignore the walk passes over `.git` and ignored directories. It gives ignored files
// like any others, for the workers to judge: see gitignore/ignore_scope.h.
#ifndef PDGREP_INPUT_WALK_H
#define PDGREP_INPUT_WALK_H

#include "input/directory.h"
#include "input/gitignore/scope_finder.h"
#include "input/globs.h"

#include <sys/stat.h>

enum directory_action {
    DIRECTORIES_READ,
    DIRECTORIES_RECURSE,
    DIRECTORIES_SKIP
};
enum device_action {
    DEVICES_READ_OPERANDS,
    DEVICES_READ,
    DEVICES_SKIP
};

struct walk_options {
    char *const *operands; // with none: standard input, or the working directory when recursing
    size_t operand_count;
    enum directory_action directories;
    enum device_action devices;
    bool follows_links;
    bool honours_gitignore;
    bool seeks_archives; // --include names files in archives too, so any file may hold such
    struct globs file_globs;
    struct globs directory_globs;
};

enum walk_entry_kind {
    WALK_REGULAR,
    WALK_SPECIAL, // opening or reading it may wait, or take input from someone else
    WALK_STDIN,
    WALK_ERROR,
    WALK_LOOP,        // a directory that contains itself
    WALK_GIT_PROBLEM, // a file that --gitignore needs and cannot use
};

struct walk_entry {
    enum walk_entry_kind kind;
    int error;
    char *reason; // of a git problem
    char *path;
    struct directory *directory; // held; NULL for an operand
    const char *name;            // relative to that directory
    bool is_below_operand;
    bool follows_links;
    bool only_if_archive;       // --include does not name it
    struct ignore_scope *scope; // held; NULL if git cannot ignore the entry
};

// A directory on the way from an operand to the current file.
struct level {
    struct directory *directory; // held; NULL while it is closed
    const char *name;            // in the level above; or the operand
    bool follows_links;          // when `name` is opened
    struct children children;
    size_t next_child;
    size_t path_size; // with the final slash
    dev_t device;
    ino_t inode;
    struct ignore_scope *scope; // held, or NULL
};

struct walk {
    const struct walk_options *options;
    size_t most_open_levels;
    size_t next_operand;
    struct buffer path;
    struct {
        VECTOR_OF(struct level);
    } levels;
    struct scope_finder scope_finder;
};

// The walk holds up to `most_open_levels` descriptors, which is at least one, and one more during
// walk_next. An entry keeps its own directory open besides.
void walk_init(struct walk *walk, const struct walk_options *options, size_t most_open_levels);
void walk_free(struct walk *walk);
// Gives the next entry, or returns false if there are no more. The caller frees the entry.
bool walk_next(struct walk *walk, struct walk_entry *entry);

// Opens the entry for reading. Returns a descriptor, or -1 with errno set.
int walk_entry_open(const struct walk_entry *entry);
// Returns false if the entry's status cannot be had.
bool walk_entry_stat(const struct walk_entry *entry, struct stat *status);
void walk_entry_free(struct walk_entry *entry);

#endif
