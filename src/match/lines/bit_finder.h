// Finds the matching lines of a block by running the bit-parallel NFA over it in lanes.
//
// Each lane gets whole lines, and so knows its initial state. Lanes have one length, so a lane with
// fewer lines also reads some of its neighbour's, and their marks are dropped.
#ifndef PDGREP_MATCH_LINES_BIT_FINDER_H
#define PDGREP_MATCH_LINES_BIT_FINDER_H

#include "match/lane_nfa.h"
#include "match/lines/line_dfa.h"

// Adds the ends of the matching lines from an offset on to the list. Where the table accepts too
// much, they are unsure.
void bit_finder_run(const struct lane_nfa *nfa, const struct plan *plan, struct mark_space *space,
                    struct block block, size_t from, struct u32_list *line_ends);

#endif
