// What is wrong with a file that tells what git ignores. A problem waits until its message is due.
#ifndef PDGREP_INPUT_GITIGNORE_GIT_PROBLEM_H
#define PDGREP_INPUT_GITIGNORE_GIT_PROBLEM_H

#include "base/bytes.h"

struct git_problem {
    char *path;
    char *reason;
};

struct git_problems {
    VECTOR_OF(struct git_problem);
};

// Copies both strings. The reason will also say that it was --gitignore that needed the file.
void git_problems_add(struct git_problems *problems, const char *path, const char *reason);
// Removes the oldest problem, of which there must be one. The caller frees its strings.
struct git_problem git_problems_take(struct git_problems *problems);
void git_problems_free(struct git_problems *problems);

#endif
