#include "search/stats.h"

#include <inttypes.h>
#include <stdio.h>

struct totals {
    uint64_t bytes;
    uint64_t transitions;
    double seconds;
};

static void add_hand(struct totals *totals, const struct crew *crew, size_t index) {
    if (index < crew->size) {
        totals->bytes += crew->hands[index].bytes;
        totals->transitions += matcher_transitions(&crew->hands[index].matcher);
        totals->seconds += crew->hands[index].seconds;
    }
}

static void add_worker(struct totals *totals, const struct crew *crews, size_t outer,
                       size_t worker) {
    add_hand(totals, &crews[outer], worker);
    if (worker < outer) {
        add_hand(totals, &crews[worker], 0);
    }
}

void print_stats(const struct crew *crews, size_t outer, double seconds) {
    const size_t workers = MAX(outer, crews[outer].size);
    struct totals all = {0};
    for (size_t worker = 0; worker < workers; worker++) {
        add_worker(&all, crews, outer, worker);
    }
    fprintf(stderr, "bytes: %" PRIu64 "\ntime: %.6f s\nthroughput: %.3f GB/s\nin order: %.6f s\n",
            all.bytes, seconds, (double)all.bytes / MAX(seconds, 1e-9) / 1e9,
            crews[outer].commit_seconds);
    for (size_t worker = 0; worker < workers; worker++) {
        struct totals own = {0};
        add_worker(&own, crews, outer, worker);
        fprintf(stderr, "worker %zu: %" PRIu64 " bytes, %" PRIu64 " transitions, %.6f s\n", worker,
                own.bytes, own.transitions, own.seconds);
    }
}
