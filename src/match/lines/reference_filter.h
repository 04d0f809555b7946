// A closer automaton for a pattern with back-references: see syntax/references.h.
//
// The pattern's own NFA lets every line with two words through to \b(\w+) \1\b, and this one in
// twenty of them. It takes milliseconds to make, so a search turns to it only once the backtracker
// has had much to do. It never changes, so threads may share it.
#ifndef PDGREP_MATCH_LINES_REFERENCE_FILTER_H
#define PDGREP_MATCH_LINES_REFERENCE_FILTER_H

#include "match/lines/line_dfa.h"

struct reference_filter {
    struct pattern *pattern; // NULL if no closer automaton has a small DFA
    struct plan plan;
    struct line_dfa *dfa; // for ASCII
};

// The plan's filter, which the first call makes. The plan's pattern must have its `source`.
const struct reference_filter *reference_filter_of(const struct plan *plan);

#endif
