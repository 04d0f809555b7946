// The character classes of Unicode, which make_unicode.c copies out of libc at build time.
#ifndef PDGREP_SYNTAX_UNICODE_H
#define PDGREP_SYNTAX_UNICODE_H

#include <stdint.h>

// The twelve POSIX classes, then the characters that have another case.
#define UNICODE_CLASS_NAMES                                                                   \
    "alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space", \
        "upper", "xdigit"
#define UNICODE_CASED 12

// Class N is the set (see charset.h) from unicode_starts[N] up to unicode_starts[N + 1].
extern const uint32_t unicode_bounds[];
extern const uint32_t unicode_starts[UNICODE_CASED + 2];

#endif
