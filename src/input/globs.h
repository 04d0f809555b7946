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

enum glob_answer {
    GLOBS_KEEP,
    GLOBS_EXCLUDE,
    GLOBS_DO_NOT_INCLUDE, // no glob matches, and the first one includes
};

// The last glob that matches the name, or any part of it after a slash, decides.
enum glob_answer globs_judge(const struct globs *globs, const char *name);
// globs_judge, for a path in an archive. A glob without a slash is held against its last part
// alone, as it would be under -r if the archive had been unpacked.
enum glob_answer globs_judge_archived(const struct globs *globs, const char *path);
// Whether the globs exclude any directory on a path in an archive.
bool globs_exclude_directory_of(const struct globs *globs, const char *path);

#endif
