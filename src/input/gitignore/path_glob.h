// Git's globs, which match a whole path, byte by byte and in any locale.
//
// `?`, `*` and brackets never match a slash. `**` between slashes, or between one and an end of the
// glob, matches any number of directories. A backslash takes the next byte literally.
#ifndef PDGREP_INPUT_GITIGNORE_PATH_GLOB_H
#define PDGREP_INPUT_GITIGNORE_PATH_GLOB_H

#include "base/bytes.h"
#include "input/gitignore/glob_bracket.h"

enum glob_part_kind {
    GLOB_LITERAL,
    GLOB_ANY_BYTE, // but a slash
    GLOB_BRACKET,
    GLOB_STAR,        // any bytes but slashes
    GLOB_DIRECTORIES, // nothing, or any bytes that end with a slash
};

struct glob_part {
    enum glob_part_kind kind;
    union {
        uint8_t cases[2]; // of a literal: the bytes that match it, which may be the same
        uint32_t bracket; // its place in `brackets`
    };
};

struct path_glob {
    VECTOR_OF(struct glob_part);
    struct {
        VECTOR_OF(struct byte_set);
    } brackets;
};

// Returns false, and leaves nothing to free, if the glob is malformed. To git, such a glob matches
// nothing. Only ASCII letters have cases.
bool path_glob_compile(struct path_glob *glob, struct bytes text, bool ignores_case);
void path_glob_free(struct path_glob *glob);

// The time is at most in proportion to the glob's parts times the path's bytes, for each directory
// in the path.
bool path_glob_matches(const struct path_glob *glob, struct bytes path);

#endif
