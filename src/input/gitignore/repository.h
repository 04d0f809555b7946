// What holds for the whole of one worktree: its configuration, the ignore lists that are not in its
// tree, and its tracked paths. Any thread may ask an open repository.
#ifndef PDGREP_INPUT_GITIGNORE_REPOSITORY_H
#define PDGREP_INPUT_GITIGNORE_REPOSITORY_H

#include "input/gitignore/git_file.h"
#include "input/gitignore/ignore_list.h"
#include "input/gitignore/tracked_paths.h"

struct repository {
    struct git_directory git;
    struct git_config config;
    struct ignore_list *local_list;  // info/exclude
    struct ignore_list *global_list; // core.excludesFile
    struct once *tracked_paths;
    atomic_bool is_index_problem_taken;
};

// Returns NULL if `top` is not the top of a worktree.
struct repository *repository_open(struct bytes top, struct git_problems *problems);
void repository_free(struct repository *repository);

// Reads a file of ignore patterns. Returns NULL if it is missing, has none, or has a problem.
struct ignore_list *repository_read_list(const struct repository *repository, struct git_file file,
                                         struct git_problems *problems);

// The first call reads the git index, while any others wait.
enum tracking repository_tracking(const struct repository *repository, struct bytes path);
// What is wrong with the git index, for the first caller. Later ones get NULL.
const struct git_problem *repository_take_index_problem(struct repository *repository);

#endif
