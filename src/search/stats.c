#include "search/stats.h"

#include "base/complain.h"

#include <inttypes.h>

#define MOST_NAMED_RULES 10

struct totals worker_totals(const struct workers *workers, size_t index) {
    if (index >= workers->count) {
        return (struct totals){0};
    }
    const struct worker *worker = &workers->each[index];
    return (struct totals){worker->bytes, matcher_transitions(&worker->matcher), worker->seconds};
}

struct totals workers_totals(const struct workers *workers) {
    struct totals totals = {0};
    for (size_t i = 0; i < workers->count; i++) {
        const double longest = MAX(totals.seconds, workers->each[i].seconds);
        totals_add(&totals, worker_totals(workers, i));
        totals.seconds = longest;
    }
    return totals;
}

void totals_add(struct totals *totals, struct totals more) {
    totals->bytes += more.bytes;
    totals->transitions += more.transitions;
    totals->seconds += more.seconds;
}

void print_stats(const struct totals *workers, size_t count, double seconds, double in_order) {
    struct totals all = {0};
    for (size_t i = 0; i < count; i++) {
        totals_add(&all, workers[i]);
    }
    stderr_printf("bytes: %" PRIu64 "\ntime: %.6f s\nthroughput: %.3f GB/s\nin order: %.6f s\n",
                  all.bytes, seconds, (double)all.bytes / MAX(seconds, 1e-9) / 1e9, in_order);
    for (size_t i = 0; i < count; i++) {
        stderr_printf("worker %zu: %" PRIu64 " bytes, %" PRIu64 " transitions, %.6f s\n", i,
                      workers[i].bytes, workers[i].transitions, workers[i].seconds);
    }
}

void print_section_stats(uint64_t sections) {
    if (sections > 0) {
        stderr_printf("sections: %" PRIu64 "\n", sections);
    }
}

void print_rule_stats(const struct plan *plan, const struct bytes *names) {
    if (!plan->pattern->rules) {
        return;
    }
    struct rule_cost dearest[MOST_NAMED_RULES];
    const size_t count = rule_plan_dearest(rule_plan_of(plan), dearest, MOST_NAMED_RULES);
    for (size_t i = 0; i < count; i++) {
        const struct bytes name = names[dearest[i].rule];
        stderr_printf("rule: %.6f s, %.*s\n", dearest[i].cost / 1e9, (int)name.size,
                      (const char *)name.data);
    }
}
