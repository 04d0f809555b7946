// The paper's static partition: one range for each rank, sized so that all finish together.
//
// The first rank knows its initial state. Each of the others has to match its range for several
// states, and so gets that many times less than its capacity alone would earn it.
#ifndef PDGREP_SEARCH_RANKS_PARTITION_H
#define PDGREP_SEARCH_RANKS_PARTITION_H

#include "match/plan.h"

// The relative speeds of the ranks. Each is above zero.
struct capacities {
    VECTOR_OF(double);
};

// Fills in one more border than there are ranks. Rank K's range is from border K up to, and
// without, border K + 1.
void partition(uint64_t size, const struct capacities *capacities, double handicap,
               uint64_t *borders);

// How many times as long a speculating rank takes for a byte. With --lookahead, that is the most
// initial states that so many bytes can leave (automata/imax.h). Otherwise it is what the plan
// expects on text like the sample.
double partition_handicap(const struct plan *plan, const struct dfa *dfa, struct bytes sample);

// The bytes a second of the sequential loop on this thread: the median of a few runs that together
// take so many seconds.
double measure_capacity(double seconds);

#endif
