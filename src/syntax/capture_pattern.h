// A pattern as it is run to find what its groups take.
//
// The expansion that a search runs has lost its groups. In the one for captures, each group that a
// user can ask for is a named group, whose name is CAPTURE_PREFIX and its index in `groups`.
#ifndef PDGREP_SYNTAX_CAPTURE_PATTERN_H
#define PDGREP_SYNTAX_CAPTURE_PATTERN_H

#include "base/bytes.h"

#define CAPTURE_PREFIX "_c"

// What a user calls a group.
struct written_group {
    uint32_t number;   // or zero
    struct bytes name; // may be empty, may be any text, and may repeat
};

struct capture_pattern {
    struct bytes regex;
    bool is_expanded; // if not, the regex's own groups count, and there are no `groups`
    struct buffer expansion;
    struct {
        VECTOR_OF(struct written_group);
    } groups;
};

#endif
