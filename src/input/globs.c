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

// A glob with a slash is held against `path`, and any other against `name`.
static enum glob_answer judge(const struct globs *globs, const char *path, const char *name) {
    for (size_t i = globs->count; i-- > 0;) {
        const struct glob *glob = &globs->items[i];
        if (matches(glob->pattern, strchr(glob->pattern, '/') ? path : name)) {
            return glob->includes ? GLOBS_KEEP : GLOBS_EXCLUDE;
        }
    }
    return globs->count > 0 && globs->items[0].includes ? GLOBS_DO_NOT_INCLUDE : GLOBS_KEEP;
}

enum glob_answer globs_judge(const struct globs *globs, const char *name) {
    return judge(globs, name, name);
}

enum glob_answer globs_judge_archived(const struct globs *globs, const char *path) {
    const char *slash = strrchr(path, '/');
    return judge(globs, path, slash ? slash + 1 : path);
}

bool globs_exclude_directory_of(const struct globs *globs, const char *path) {
    if (globs->count == 0) {
        return false;
    }
    // Many archives have "./" in front of each path, and '.*' is not meant for that.
    const char *start = strncmp(path, "./", 2) == 0 ? path + 2 : path;
    char *directory = copy_string(start, strlen(start));
    bool is_excluded = false;
    for (char *slash = strrchr(directory, '/'); slash && !is_excluded;
         slash = strrchr(directory, '/')) {
        *slash = '\0';
        is_excluded = globs_judge_archived(globs, directory) == GLOBS_EXCLUDE;
    }
    free(directory);
    return is_excluded;
}
