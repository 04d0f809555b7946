// The brackets of git's globs, such as `[a-f]`, `[!.]` and `[[:digit:]_]`. Each is a set of bytes.
#ifndef PDGREP_INPUT_GITIGNORE_GLOB_BRACKET_H
#define PDGREP_INPUT_GITIGNORE_GLOB_BRACKET_H

#include "base/bytes.h"

struct glob_bracket {
    uint8_t bits[32];
};

// Takes a bracket off the text, which starts just after the `[`. Returns false if it has no end, or
// names an unknown class.
bool glob_bracket_take(struct glob_bracket *bracket, struct bytes *text, bool ignores_case);

static inline bool glob_bracket_has(const struct glob_bracket *bracket, uint8_t byte) {
    return bracket->bits[byte / 8] >> (byte % 8) & 1;
}

#endif
