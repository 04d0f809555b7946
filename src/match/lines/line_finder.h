// Finds the matching lines of one block after another.
//
// A prefilter is the fastest way while its factors are rare, and otherwise gives way partway
// through a block. The line DFA takes what is left, if it is small enough for the input to repay
// it. If not, one of three engines does: the tail finder, the bit-parallel NFA in lanes, or the
// lazy DFA. The states that the lazy DFA has built become a partial DFA, which runs in lanes in
// front of it. The lazy DFA also decides every line that another way is unsure of.
//
// line_plan.h decides what is built and run, from what the finder reports to it.
// A finder belongs to one thread.
#ifndef PDGREP_MATCH_LINES_LINE_FINDER_H
#define PDGREP_MATCH_LINES_LINE_FINDER_H

#include "automata/lazy.h"
#include "match/line_plan.h"
#include "match/lines/bit_finder.h"
#include "match/lines/prefilter.h"
#include "match/lines/tail_finder.h"

struct line_finder {
    const struct plan *plan;
    struct line_plan line_plan;
    struct lazy *lazy;
    struct backtracker_scratch *stand_in; // for the lazy DFA, once that has needed it; or NULL
    struct prefilter *prefilter;          // or NULL
    const struct line_dfa *dfa;           // or NULL
    struct line_dfa *own_dfa;             // the same, unless that is borrowed
    // The engines for a pattern without a whole DFA. Each is NULL until the plan wants it, and
    // where the pattern does not allow it.
    struct tail_finder *tails;
    struct lane_nfa *lane_nfa;
    struct line_dfa *partial_dfa;
    struct mark_space mark_space;
    struct repertoire repertoire; // the characters that the line DFA is built for
    uint64_t transitions;
};

// So many workers share the input and the memory.
void line_finder_init(struct line_finder *finder, const struct plan *plan, size_t workers);
void line_finder_free(struct line_finder *finder);

// Lets a new finder use a line DFA that has been built for these characters, and outlives it.
void line_finder_borrow_dfa(struct line_finder *finder, const struct line_dfa *dfa,
                            const struct repertoire *repertoire);

// Announces this thread's share of an input.
void line_finder_expect(struct line_finder *finder, uint64_t bytes);
// Replaces the list by the ends of the lines that the pattern's NFA accepts. None is unsure.
void line_finder_run(struct line_finder *finder, struct block block, struct u32_list *line_ends);
// Whether the pattern's NFA accepts one line, which has its terminator.
bool line_finder_matches(struct line_finder *finder, struct bytes line);

#endif
