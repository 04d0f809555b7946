// The patterns of a file in which each has a name, and may take several lines.
#ifndef PDGREP_SYNTAX_PATTERN_ENTRY_H
#define PDGREP_SYNTAX_PATTERN_ENTRY_H

#include "base/bytes.h"

#include <stdlib.h>

struct pattern_entry {
    struct bytes name;     // in the file's text; empty if the entry has none
    struct buffer pattern; // its lines, joined
    size_t line;           // the number of the line on which it starts
    bool is_frequent;      // PROSITE: it has /SKIP-FLAG=TRUE
};

struct pattern_entries {
    VECTOR_OF(struct pattern_entry);
};

static inline void pattern_entries_free(struct pattern_entries *entries) {
    for (size_t i = 0; i < entries->count; i++) {
        free(entries->items[i].pattern.items);
    }
    free(entries->items);
}

#endif
