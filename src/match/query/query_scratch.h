// The memory with which one thread answers a query. A matcher owns it.
#ifndef PDGREP_MATCH_QUERY_QUERY_SCRATCH_H
#define PDGREP_MATCH_QUERY_QUERY_SCRATCH_H

#include "automata/lazy.h"
#include "kernel/probes.h"
#include "match/query/query_plan.h"

struct query_scratch {
    struct query_plan plan;
    struct spans candidates; // of a block: lines or entries that no term has ruled out yet
    struct buffer copy;      // of the candidates
    struct u32_list line_ends;

    // For entry_finder.h.
    struct lazy *entry_start;       // made when it is first used
    struct probes terminator_probe; // made with entry_start
    struct u32_list terminators;
    struct u32_list starts;
    // The entry finder's `waste` for each line that called for tests, in the last block that had
    // any.
    double waste_per_line;
};

struct query_scratch *query_scratch_new(const struct query *query);
void query_scratch_free(struct query_scratch *scratch);

#endif
