// What --stats prints.
#ifndef PDGREP_SEARCH_STATS_H
#define PDGREP_SEARCH_STATS_H

#include "search/workers.h"

struct totals {
    uint64_t bytes;
    uint64_t transitions;
    double seconds;
};

// One worker's, or zero if the workers is smaller.
struct totals worker_totals(const struct workers *workers, size_t index);
// The whole workers's, as if it were one worker: the seconds are those of its busiest.
struct totals workers_totals(const struct workers *workers);
void totals_add(struct totals *totals, struct totals more);

// `in_order` is the time that went into commits, which only one worker at a time can do.
void print_stats(const struct totals *workers, size_t count, double seconds, double in_order);

#endif
