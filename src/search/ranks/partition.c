#include "search/ranks/partition.h"

#include "automata/imax.h"
#include "base/invariant.h"
#include "base/system.h"
#include "match/stream/speculate.h"

#include <stdlib.h>

#define PROFILE_RUNS 5
#define PROFILE_STATES 64
#define PROFILE_TEXT (4 * KIB)

// Capacities such as 0.1 are not exact in binary, and must not lose a border its last byte.
#define ROUNDING_ALLOWANCE 1e-6L

void partition(uint64_t size, const struct capacities *capacities, double handicap,
               uint64_t *borders) {
    long double before = capacities->items[0] * handicap;
    long double total = before;
    for (size_t rank = 1; rank < capacities->count; rank++) {
        total += capacities->items[rank];
    }
    borders[0] = 0;
    for (size_t rank = 1; rank < capacities->count; rank++) {
        const long double border = (long double)size * before / total + ROUNDING_ALLOWANCE;
        borders[rank] = MIN((uint64_t)border, size);
        ASSERT(borders[rank] >= borders[rank - 1]);
        before += capacities->items[rank];
    }
    borders[capacities->count] = size;
}

double partition_handicap(const struct plan *plan, const struct dfa *dfa, struct bytes sample) {
    if (plan->tuning.lookahead != LOOKAHEAD_AUTO) {
        const size_t depth = MIN(plan->tuning.lookahead, IMAX_DEPTH);
        uint32_t imax[IMAX_DEPTH + 1];
        dfa_imax(dfa, depth, imax);
        return MAX(imax[depth], 1);
    }
    struct prepared_dfa *prepared =
        prepared_dfa_new(dfa_copy(dfa), dfa->states, plan_kernel(plan, dfa->states, dfa->width));
    struct speculator *speculator = speculator_new(prepared, LOOKAHEAD_AUTO, plan_memory(1));
    const double handicap = speculator_handicap(speculator, sample);
    speculator_free(speculator);
    prepared_dfa_free(prepared);
    return handicap;
}

// The bytes a second of the sequential loop, over at least so many seconds.
static double time_run(const struct table *table, struct bytes text, double seconds) {
    const double started = clock_seconds();
    double elapsed = 0;
    double bytes = 0;
    uint32_t state = 0;
    while (elapsed < seconds) {
        state = table_run(table, state, text);
        bytes += (double)text.size;
        elapsed = clock_seconds() - started;
    }
    return bytes / elapsed;
}

static int compare_speeds(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

// The automaton counts bytes, so that no input could end a run early.
double measure_capacity(double seconds) {
    uint32_t next[PROFILE_STATES];
    for (uint32_t state = 0; state < PROFILE_STATES; state++) {
        next[state] = (state + 1) % PROFILE_STATES;
    }
    const struct table table = {.states = PROFILE_STATES, .classes = 1, .next = next};
    const uint8_t text[PROFILE_TEXT] = {0};
    double speeds[PROFILE_RUNS];
    for (size_t run = 0; run < PROFILE_RUNS; run++) {
        speeds[run] = time_run(&table, (struct bytes){text, sizeof text}, seconds / PROFILE_RUNS);
    }
    qsort(speeds, PROFILE_RUNS, sizeof *speeds, compare_speeds);
    return speeds[PROFILE_RUNS / 2];
}
