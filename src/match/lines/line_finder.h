// Finds the matching lines of one block after another, and learns from each how to do the next.
//
// There are three ways, each faster and fussier than the last: the lazy DFA, a full DFA in lanes,
// and a filter. A finder starts with the first, and builds the others when the input is large
// enough to repay them. A filter that keeps firing hands the rest of its block over, and is then
// rested for longer and longer. Lines that a way is unsure of go to the lazy DFA.
// A finder belongs to one thread.
#ifndef PDGREP_MATCH_LINES_LINE_FINDER_H
#define PDGREP_MATCH_LINES_LINE_FINDER_H

#include "automata/lazy.h"
#include "match/lines/line_dfa.h"
#include "match/lines/prefilter.h"

struct line_finder {
    const struct plan *plan;
    size_t workers; // that share the input and the memory
    struct lazy *lazy;
    uint64_t bytes_seen;
    uint64_t bytes_expected; // no less than those seen
    uint64_t transitions;

    struct prefilter *prefilter;
    bool filter_tried;
    unsigned filter_failures; // in a row
    size_t filter_rest;       // blocks to go before it is tried again

    struct line_dfa *dfa;
    bool dfa_is_large;
    uint64_t bytes_at_last_try;
    struct repertoire repertoire;
    double unsure_cost; // spent on lines with other characters, since the machine was built
    double build_cost;
};

void line_finder_init(struct line_finder *finder, const struct plan *plan, size_t workers);
void line_finder_free(struct line_finder *finder);

// Announces this thread's share of an input.
void line_finder_expect(struct line_finder *finder, uint64_t bytes);
// Replaces the list by the hits of the pattern's NFA. None is unsure.
void line_finder_run(struct line_finder *finder, struct block block, struct u32_list *line_ends);
// The same for one line, with its terminator.
bool line_finder_matches(struct line_finder *finder, struct bytes line);

#endif
