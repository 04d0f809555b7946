// The --include and --exclude options: which names to pass over.
#ifndef PDGREP_INPUT_GLOBS_H
#define PDGREP_INPUT_GLOBS_H

#include "base/bytes.h"

struct glob {
    char *pattern;
    bool includes;
};

struct globs {
    VECTOR_OF(struct glob);
};

void globs_add(struct globs *globs, struct bytes pattern, bool includes);
void globs_free(struct globs *globs);

// The last glob that matches the name, or any part of it after a slash, decides. If none does, the
// name is excluded only if the first glob includes.
bool globs_exclude(const struct globs *globs, const char *name);

#endif
