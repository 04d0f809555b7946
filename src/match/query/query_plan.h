// Decides in which order the terms of a query are matched.
//
// The first term reads all of a block, and each later one only what is left. So a term goes early
// if it drops much text for its cost. Both are measured now and then, by running every term over a
// sample.
//
// A backtracker can fail, and whether it sees a line must not depend on a measurement. So the terms
// that need one come last, in the order given. The first of them also has a place among the others,
// with its automata alone. Under --entries they come first instead, and see every line: the other
// terms cannot rule out an entry that has not ended yet.
#ifndef PDGREP_MATCH_QUERY_QUERY_PLAN_H
#define PDGREP_MATCH_QUERY_QUERY_PLAN_H

#include "match/plan.h"

// A sample has at least this many bytes, if its block has.
#define QUERY_SAMPLE_SIZE (24 * KIB)

struct query_step {
    size_t term;
    bool is_negated;
    double cost;      // a byte: the lower of the last two samples', since a first run builds tables
    double last_cost; // a byte, or zero before the first sample
    double kept;      // the share of the text that it lets through
};

// One thread's plan. Free `items` to release it.
struct query_plan {
    VECTOR_OF(struct query_step); // that use only automata, in order
    uint64_t bytes_seen;
    uint64_t next_sample; // when so many bytes have been seen
};

void query_plan_init(struct query_plan *plan, const struct query *query);

// Counts a block, and returns whether a sample of it is to be measured.
bool query_plan_wants_sample(struct query_plan *plan, size_t block_size);

// Reports what a step cost on a sample, and how much of that it let through.
void query_plan_note_sample(struct query_step *step, double cost, double kept);

// Orders the steps, once each has had the sample.
void query_plan_order(struct query_plan *plan);

#endif
