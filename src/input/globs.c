#include "input/globs.h"

#include <fnmatch.h>
#include <stdlib.h>

void globs_add(struct globs *globs, struct bytes pattern, bool includes) {
    const struct glob glob = {copy_string((const char *)pattern.data, pattern.size), includes};
    VECTOR_PUSH(globs, glob);
}

void globs_free(struct globs *globs) {
    for (size_t i = 0; i < globs->count; i++) {
        free(globs->items[i].pattern);
    }
    free(globs->items);
}

static bool matches(const char *pattern, const char *name) {
    bool found = fnmatch(pattern, name, 0) == 0;
    for (const char *slash = strchr(name, '/'); slash && !found; slash = strchr(slash + 1, '/')) {
        found = slash[1] != '/' && fnmatch(pattern, slash + 1, 0) == 0;
    }
    return found;
}

bool globs_exclude(const struct globs *globs, const char *name) {
    for (size_t i = globs->count; i-- > 0;) {
        if (matches(globs->items[i].pattern, name)) {
            return !globs->items[i].includes;
        }
    }
    return globs->count > 0 && globs->items[0].includes;
}
