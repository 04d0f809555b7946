// The paths that a repository tracks, which git does not ignore even if an ignore pattern matches.
// Once read they never change, so any thread may ask.
#ifndef PDGREP_INPUT_GITIGNORE_TRACKED_PATHS_H
#define PDGREP_INPUT_GITIGNORE_TRACKED_PATHS_H

#include "input/gitignore/git_config.h"
#include "input/gitignore/git_index.h"

enum tracking {
    TRACKED_NOT,
    TRACKED_ITSELF,  // as a file, a link or a submodule
    TRACKED_BELOW,   // it is a directory with tracked paths in it
    TRACKED_UNKNOWN, // the git index has a problem
};

struct tracked_paths {
    VECTOR_OF(const char *); // sorted, and in lower case if case is ignored
    struct git_index index;
    struct git_index shared_index;
    bool ignores_case;
    struct git_problems problems; // one at most
};

// Reads the git index. Without one, nothing is tracked.
struct tracked_paths *tracked_paths_read(const struct git_directory *git,
                                         const struct git_config *config);
void tracked_paths_free(struct tracked_paths *tracked);

// The path starts at the top of the worktree. A sparse index does not tell what is in a directory
// that it has as a whole, so everything there is taken to be tracked.
enum tracking tracked_paths_find(const struct tracked_paths *tracked, struct bytes path);

#endif
