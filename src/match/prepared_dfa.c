#include "match/prepared_dfa.h"

#include "base/invariant.h"

#include <stdlib.h>

// Lanes whose starts are a multiple of this apart compete for the same sets of the L1 cache.
#define CLASHING_STRIDE 512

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
