// The patterns of a file in which each has a name, and may take several lines.
#ifndef PDGREP_SYNTAX_NAMED_PATTERN_H
#define PDGREP_SYNTAX_NAMED_PATTERN_H

#include "base/bytes.h"

#include <stdlib.h>

struct named_pattern {
    struct bytes name;     // in the file's text; empty if the pattern has none
    struct buffer pattern; // its lines, joined
    size_t line;           // the number of the line on which it starts
    bool is_frequent;      // PROSITE: it has /SKIP-FLAG=TRUE
};

struct named_patterns {
    VECTOR_OF(struct named_pattern);
};

static inline void named_patterns_free(struct named_patterns *patterns) {
    for (size_t i = 0; i < patterns->count; i++) {
        free(patterns->items[i].pattern.items);
    }
    free(patterns->items);
}

#endif
