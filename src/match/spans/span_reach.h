// How far from its start the search for one match may read. That is what allows the matches of a
// line to be found a piece at a time. It never changes, so threads may share it.
#ifndef PDGREP_MATCH_SPANS_SPAN_REACH_H
#define PDGREP_MATCH_SPANS_SPAN_REACH_H

#include "match/plan.h"

struct span_reach {
    bool is_known; // if not, a line must be searched whole, and the other fields mean nothing
    // In bytes, with the symbols that assertions look at.
    size_t behind;
    size_t ahead; // unless there is `open_starts`

    // For a pattern without a small bound: an NFA with GOAL_OPEN_STARTS. Or NULL.
    struct nfa *open_starts;
    struct alphabet *alphabet;
    struct tree tree;
    // With that NFA: a node of the tree that every match starts with, and a bound for it in bytes.
    node_id front;
    size_t front_size;
    bool has_gap; // such as .*, which keeps a start open over most text
};

// The plan's reach, which the first call works out. The pattern must be `with_spans`.
const struct span_reach *span_reach_of(const struct plan *plan);

#endif
