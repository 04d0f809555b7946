// Finds the matching lines of a pattern that ends in $, by looking at their ends alone.
//
// The reversed pattern runs backwards from each terminator, and mostly dies within a few
// characters. It starts at only one place, so its DFA is small where the pattern's own is not.
// Probes of the last bytes pass over most lines. A tail finder belongs to one thread.
#ifndef PDGREP_MATCH_LINES_TAIL_FINDER_H
#define PDGREP_MATCH_LINES_TAIL_FINDER_H

#include "match/lines/block.h"
#include "match/plan.h"

struct tail_finder;

// Tunes the probes to the sample. Returns NULL unless every match ends where its line does.
struct tail_finder *tail_finder_new(const struct plan *plan, struct bytes sample, size_t memory);
void tail_finder_free(struct tail_finder *finder);

// Adds the ends of the matching lines from an offset on to the list. Returns what that has cost.
double tail_finder_run(struct tail_finder *finder, struct block block, size_t from,
                       struct u32_list *line_ends);

#endif
