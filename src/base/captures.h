// What the groups of a pattern took in one match. The matcher finds it, and a format prints it.
#ifndef PDGREP_BASE_CAPTURES_H
#define PDGREP_BASE_CAPTURES_H

#include "base/bytes.h"

struct captured_group {
    uint32_t number;   // as a back-reference would give it, or zero for a field of grok's
    struct bytes name; // empty if it has none, or if an earlier group has taken text under it
    struct bytes text;
};

// The groups that took part in the match, in the order in which they open.
struct captures {
    const struct captured_group *items;
    size_t count;
};

enum wanted_captures {
    CAPTURE_NOTHING,
    CAPTURE_NAMED_GROUPS,
    CAPTURE_ALL_GROUPS
};

#endif
