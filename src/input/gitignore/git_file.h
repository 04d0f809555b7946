// Reads the files that tell what git ignores, any of which may be missing.
//
// Only regular files are opened, so nothing waits. No descriptor outlasts a call. A call needs one,
// or two for a path that the system cannot follow at once, as when it is longer than PATH_MAX.
#ifndef PDGREP_INPUT_GITIGNORE_GIT_FILE_H
#define PDGREP_INPUT_GITIGNORE_GIT_FILE_H

#include "input/directory.h"
#include "input/gitignore/git_problem.h"

#include <sys/stat.h>

enum git_file_kind {
    GIT_FILE_METADATA, // a text that belongs to a repository, or that a setting names
    GIT_FILE_INDEX,    // unlike a text, it may have any size
    GIT_FILE_PERSONAL, // it counts as missing in a home directory that may not be entered
    GIT_FILE_IN_TREE,  // a .gitignore: it counts as missing if it is a link or a directory
};

struct git_file {
    enum git_file_kind kind;
    const char *path;
    const struct directory *directory; // that the file is in, if it is open; or NULL
};

// Fills an empty buffer, and returns true. Otherwise the buffer stays empty, and a problem is added
// unless the file is missing. A character device, such as /dev/null, counts as missing.
bool git_file_read(struct git_file file, struct buffer *contents, struct git_problems *problems);

// Like stat, for a path of any length. Returns zero or an errno.
int git_file_status(const char *path, struct stat *status);

#endif
