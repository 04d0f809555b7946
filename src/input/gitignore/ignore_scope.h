// A scope is all that decides what git ignores in a directory: a repository, and a chain of the
// ignore lists from the top of its worktree down. Outside a repository the scope is NULL.
//
// The walk makes the scopes, and asks them only about directories. Each walk entry holds its scope,
// and the worker that is to search it asks about the file. A scope never changes, and lasts until
// the last of its holders, on any thread, releases it. It keeps no descriptor.
//
// A *walked path* is a path as the walk spells it, and a *tree path* one from the top of the
// worktree.
#ifndef PDGREP_INPUT_GITIGNORE_IGNORE_SCOPE_H
#define PDGREP_INPUT_GITIGNORE_IGNORE_SCOPE_H

#include "input/gitignore/git_problem.h"

struct ignore_list;
struct ignore_scope;
struct repository;

// What git makes of a path.
enum standing {
    STANDING_KEPT,
    STANDING_IGNORED,
    STANDING_UNKNOWN, // it is ignored unless it is tracked, and the git index has a problem
    // These are for directories that would be ignored, were it not for the git index.
    STANDING_HAS_TRACKED,
    STANDING_TRACKED, // as a submodule is
};

// The scope at the top of a worktree, whose walked path has `top_size` bytes with its final slash.
// Takes over the repository. The caller is the first holder.
struct ignore_scope *ignore_scope_new(struct repository *repository, size_t top_size);
// Adds a holder, and returns the scope. Accepts NULL.
struct ignore_scope *ignore_scope_hold(struct ignore_scope *scope);
// Removes a holder. Accepts NULL.
void ignore_scope_release(struct ignore_scope *scope);

// Each of these gives a scope like `outer` but for one thing, in exchange for a hold on `outer`.
//
// Takes over the list, which may be NULL, of the directory whose walked path has `path_size` bytes.
struct ignore_scope *ignore_scope_with_list(struct ignore_scope *outer, struct ignore_list *list,
                                            size_t path_size);
// In an ignored directory, only what is tracked is kept.
struct ignore_scope *ignore_scope_with_ignored(struct ignore_scope *outer, bool is_ignored);
// The first `path_size` bytes of each walked path stand for the directory with this tree path.
struct ignore_scope *ignore_scope_with_operand(struct ignore_scope *outer, struct bytes tree_path,
                                               size_t path_size);

struct repository *ignore_scope_repository(const struct ignore_scope *scope);

// The standing of a file in the scope's directory, by its walked path: kept, ignored or unknown.
enum standing ignore_scope_judge_file(const struct ignore_scope *scope, const char *path);
// The standing of a directory in the scope's directory. To git, a link to a directory is a file.
enum standing ignore_scope_judge_directory(const struct ignore_scope *scope, struct bytes path,
                                           bool is_link);
// Why a standing was unknown. Only the first caller for a repository is told; later ones get NULL.
const struct git_problem *ignore_scope_take_problem(const struct ignore_scope *scope);

#endif
