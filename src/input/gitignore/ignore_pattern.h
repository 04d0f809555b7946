// An ignore pattern: one line of a .gitignore, or of another file in that format.
#ifndef PDGREP_INPUT_GITIGNORE_IGNORE_PATTERN_H
#define PDGREP_INPUT_GITIGNORE_IGNORE_PATTERN_H

#include "input/gitignore/path_glob.h"

struct ignore_pattern {
    struct path_glob glob;
    bool is_negated;      // what it matches is not ignored
    bool is_anchored;     // the glob is for the whole path, and not for the name alone
    bool needs_directory; // it ended with a slash
};

// A file or directory that may be ignored.
struct ignore_subject {
    struct bytes path; // from the directory that the ignore patterns belong to
    struct bytes name; // the end of the path, after its last slash
    bool is_directory;
};

// The line is without its newline. Returns false, and leaves nothing to free, if it is blank, a
// comment or malformed.
bool ignore_pattern_parse(struct ignore_pattern *pattern, struct bytes line, bool ignores_case);
void ignore_pattern_free(struct ignore_pattern *pattern);

bool ignore_pattern_matches(const struct ignore_pattern *pattern,
                            const struct ignore_subject *subject);

#endif
