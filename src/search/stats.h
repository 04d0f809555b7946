// What --stats prints.
#ifndef PDGREP_SEARCH_STATS_H
#define PDGREP_SEARCH_STATS_H

#include "search/workers.h"

struct totals {
    uint64_t bytes;
    uint64_t transitions;
    double seconds;
};

// One worker's, or zero if the crew is smaller.
struct totals hand_totals(const struct crew *crew, size_t index);
// The whole crew's, as if it were one worker: the seconds are those of its busiest.
struct totals crew_totals(const struct crew *crew);
void totals_add(struct totals *totals, struct totals more);

// `in_order` is the time that went into commits, which only one worker at a time can do.
void print_stats(const struct totals *workers, size_t count, double seconds, double in_order);

#endif
