// What git's configuration says about ignoring files in one repository.
//
// A later place overrides an earlier one: the system's file, the user's two, the repository's, the
// worktree's, and the variables that GIT_CONFIG_COUNT counts. GIT_CONFIG_SYSTEM,
// GIT_CONFIG_NOSYSTEM and GIT_CONFIG_GLOBAL choose the files as they do for git.
#ifndef PDGREP_INPUT_GITIGNORE_GIT_CONFIG_H
#define PDGREP_INPUT_GITIGNORE_GIT_CONFIG_H

#include "input/gitignore/git_directory.h"

struct git_config {
    char *global_ignore_file; // core.excludesFile, or its default; NULL or empty for none
    bool ignores_case;        // core.ignoreCase
    size_t hash_size;         // in bytes, from extensions.objectFormat
};

// A malformed line adds a problem, and ends the reading of its file and of those that include it.
struct git_config git_config_read(const struct git_directory *git, struct git_problems *problems);
void git_config_free(struct git_config *config);

#endif
