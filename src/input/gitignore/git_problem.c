#include "input/gitignore/git_problem.h"

#include "base/invariant.h"

#include <stdlib.h>

void git_problems_add(struct git_problems *problems, const char *path, const char *reason) {
    struct buffer text = {0};
    buffer_printf(&text, "--gitignore cannot use it: %s", reason);
    const struct git_problem problem = {copy_string(path, strlen(path)), (char *)text.items};
    VECTOR_PUSH(problems, problem);
}

struct git_problem git_problems_take(struct git_problems *problems) {
    ASSERT(problems->count > 0);
    const struct git_problem oldest = problems->items[0];
    problems->count--;
    memmove(problems->items, problems->items + 1, problems->count * sizeof oldest);
    return oldest;
}

void git_problems_free(struct git_problems *problems) {
    for (size_t i = 0; i < problems->count; i++) {
        free(problems->items[i].path);
        free(problems->items[i].reason);
    }
    free(problems->items);
}
