// Where a repository keeps its own files. `.git` is that directory, or else a file that names it,
// as in a submodule or a linked worktree.
#ifndef PDGREP_INPUT_GITIGNORE_GIT_DIRECTORY_H
#define PDGREP_INPUT_GITIGNORE_GIT_DIRECTORY_H

#include "input/gitignore/git_problem.h"

struct git_directory {
    char *own;    // this worktree's, with HEAD and the git index
    char *common; // that of all worktrees, with `config` and `info/exclude`
    char *branch; // that HEAD names, or NULL
};

// Looks at the `.git` in `top`. Returns false, and leaves nothing to free, if git would not take it
// for a repository.
bool git_directory_find(struct git_directory *git, struct bytes top, struct git_problems *problems);
void git_directory_free(struct git_directory *git);

#endif
