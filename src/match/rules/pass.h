// A pass is one run over the text, which looks for the keys of one table: see kernel/gram_table.h.
#ifndef PDGREP_MATCH_RULES_PASS_H
#define PDGREP_MATCH_RULES_PASS_H

#include "match/rules/paths.h"

#define MOST_PASSES 12

struct pass_shape {
    struct gram_shape gram;
    bool reads_squeezed;
};

struct pass_shapes {
    struct pass_shape each[MOST_PASSES];
    size_t count;
};

// A point of a branch's program, whose paths are keys of one pass.
struct keyed_point {
    uint32_t branch;
    struct point point;
    uint32_t pass;
};

struct keyed_points {
    VECTOR_OF(struct keyed_point);
};

#endif
