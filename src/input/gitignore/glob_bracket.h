// The brackets of git's globs, such as `[a-f]`, `[!.]` and `[[:digit:]_]`. Each is a set of bytes.
#ifndef PDGREP_INPUT_GITIGNORE_GLOB_BRACKET_H
#define PDGREP_INPUT_GITIGNORE_GLOB_BRACKET_H

#include "base/bits.h"
#include "base/bytes.h"

// Takes a bracket off the text, which starts just after the `[`. Returns false if it has no end, or
// names an unknown class.
bool glob_bracket_take(struct byte_set *bracket, struct bytes *text, bool ignores_case);

#endif
