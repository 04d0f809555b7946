// What --stats prints.
#ifndef PDGREP_SEARCH_STATS_H
#define PDGREP_SEARCH_STATS_H

#include "search/workers.h"

struct totals {
    uint64_t bytes;
    uint64_t transitions;
    double seconds;
};

// The totals of one worker, or zeros if there are not so many.
struct totals worker_totals(const struct workers *workers, size_t index);
// The totals of all workers, as if they were one: the seconds are those of the busiest.
struct totals workers_totals(const struct workers *workers);
void totals_add(struct totals *totals, struct totals more);

// `in_order` is the time that went into what only one worker at a time can do: commits, and
// reading FASTA.
void print_stats(const struct totals *workers, size_t count, double seconds, double in_order);

// Says how many sections of compressed data there were for threads to share, if any.
void print_section_stats(uint64_t sections);

// Names the rules that have cost most in this process, if the pattern has a rule set.
void print_rule_stats(const struct plan *plan, const struct bytes *names);

#endif
