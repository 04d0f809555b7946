// The paths in git's configuration, and the variables that include one file in another.
#ifndef PDGREP_INPUT_GITIGNORE_CONFIG_INCLUDE_H
#define PDGREP_INPUT_GITIGNORE_CONFIG_INCLUDE_H

#include "input/gitignore/git_directory.h"

// Whether a variable of the file at `config_path` is `include.path`, or `includeIf.CONDITION.path`
// with a condition that holds. The conditions are `gitdir:`, `gitdir/i:` and `onbranch:`.
bool config_includes(const char *name, const char *config_path, const struct git_directory *git);

// Replaces a `~` or `~user` at the start of a path by the home directory. Returns NULL if that is
// unknown. The caller frees the result.
char *config_expand_path(const char *path);

#endif
