#include "match/query/query_plan.h"

#include <stdlib.h>

// The constants here are judgements, which bench/log_scans.py puts to the test.

// A smaller block is too small to time.
#define LEAST_SAMPLED_BLOCK (4 * KIB)
// Samples are taken each time the input has grown by half, until they are this far apart.
#define MOST_BETWEEN_SAMPLES (4 * MIB)
// What it costs to pass a byte on to the next step, in about nanoseconds.
#define COST_OF_KEPT_BYTE 0.15
// A log changes as it goes, so the newest sample counts for this much only.
#define WEIGHT_OF_NEW_SAMPLE 0.25

void query_plan_init(struct query_plan *plan, const struct query *query) {
    *plan = (struct query_plan){0};
    bool may_filter = !query_has_entries(query);
    for (size_t i = 0; i < query->count; i++) {
        const struct term *term = &query->terms[i];
        const bool is_regular = term->plan->pattern->is_regular;
        if (is_regular || (may_filter && !term->is_negated)) {
            VECTOR_PUSH(plan, ((struct query_step){.term = i, .is_negated = term->is_negated}));
        }
        may_filter &= is_regular;
    }
}

bool query_plan_wants_sample(struct query_plan *plan, size_t block_size) {
    const bool is_due = plan->count > 1 && block_size >= LEAST_SAMPLED_BLOCK &&
                        plan->bytes_seen >= plan->next_sample;
    plan->bytes_seen += block_size;
    if (is_due) {
        plan->next_sample = plan->bytes_seen + MIN(plan->bytes_seen / 2, MOST_BETWEEN_SAMPLES);
    }
    return is_due;
}

void query_plan_note_sample(struct query_step *step, double cost, double kept) {
    const bool is_first = step->last_cost == 0;
    step->cost = is_first ? cost : MIN(cost, step->last_cost);
    step->last_cost = cost;
    step->kept += (kept - step->kept) * (is_first ? 1 : WEIGHT_OF_NEW_SAMPLE);
}

// The order that is best for independent filters: by the cost of each byte that they drop.
static int compare_steps(const void *left, const void *right) {
    const struct query_step *a = left;
    const struct query_step *b = right;
    const double of_a = (a->cost + a->kept * COST_OF_KEPT_BYTE) * (1 - b->kept);
    const double of_b = (b->cost + b->kept * COST_OF_KEPT_BYTE) * (1 - a->kept);
    return (of_a > of_b) - (of_a < of_b);
}

void query_plan_order(struct query_plan *plan) {
    qsort(plan->items, plan->count, sizeof *plan->items, compare_steps);
}
