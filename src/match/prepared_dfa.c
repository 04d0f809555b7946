#include "match/prepared_dfa.h"

#include "base/invariant.h"

#include <stdlib.h>

// Lanes whose starts are a multiple of this apart compete for the same sets of the L1 cache.
#define CLASHING_STRIDE 512

static void list_line_starts(struct prepared_dfa *prepared) {
    const struct dfa *dfa = prepared->dfa;
    bool has_error_state = false;
    for (uint32_t state = 0; state < dfa->states; state++) {
        has_error_state |= prepared_dfa_has_failed(prepared, state);
    }
    if (!has_error_state) {
        return;
    }
    prepared->line_starts[prepared->line_start_count++] = dfa->start;
    for (uint32_t state = 0; state < dfa->states && prepared->line_start_count < MOST_LINE_STARTS;
         state++) {
        const uint32_t next = dfa_next(dfa, state, dfa->class_of['\n']);
        bool is_new = !prepared->settled[next];
        for (size_t i = 0; i < prepared->line_start_count; i++) {
            is_new &= prepared->line_starts[i] != next;
        }
        if (is_new) {
            prepared->line_starts[prepared->line_start_count++] = next;
        }
    }
}

struct prepared_dfa *prepared_dfa_new(struct dfa *dfa, uint32_t first_marked,
                                      const struct priced_kernel *priced) {
    struct prepared_dfa *prepared = NEW(struct prepared_dfa);
    const size_t entries = (size_t)dfa->states * dfa->width;
    *prepared = (struct prepared_dfa){.dfa = dfa,
                                      .settled = allocate(dfa->states, sizeof(bool)),
                                      .table = {.states = dfa->states,
                                                .classes = dfa->width,
                                                .first_marked = first_marked,
                                                .next = allocate(entries, sizeof(uint32_t))},
                                      .kernel = priced->kernel,
                                      .cost = priced->cost(dfa->states, dfa->width),
                                      .cost_of_all = priced->cost_of_all};
    memcpy(prepared->table.class_of, dfa->class_of, sizeof dfa->class_of);
    for (size_t entry = 0; entry < entries; entry++) {
        ASSERT(dfa->next[entry] < dfa->states);
        prepared->table.next[entry] = dfa->next[entry] * dfa->width;
    }
    for (uint32_t state = 0; state < dfa->states; state++) {
        prepared->settled[state] = dfa_is_settled(dfa, state);
    }
    list_line_starts(prepared);
    prepared->table.layout = prepared->kernel->lay_out(&prepared->table);
    return prepared;
}

void prepared_dfa_free(struct prepared_dfa *prepared) {
    if (prepared) {
        dfa_free(prepared->dfa);
        free(prepared->settled);
        free(prepared->table.next);
        free(prepared->table.layout);
        free(prepared);
    }
}

size_t prepared_dfa_lane_length(const struct prepared_dfa *prepared, size_t size) {
    const size_t length = size / prepared->kernel->lanes / LANE_STEP * LANE_STEP;
    return length > 0 && length % CLASHING_STRIDE == 0 ? length - LANE_STEP : length;
}
