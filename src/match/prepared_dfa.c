#include "match/prepared_dfa.h"

#include "base/invariant.h"

#include <stdlib.h>

// Lanes whose starts are a multiple of this apart fight for the same sets of the L1 cache.
#define CLASHING_STRIDE 512

struct machine *machine_new(struct dfa *dfa, uint32_t first_marked, const struct kernel *kernel) {
    struct machine *machine = NEW(struct machine);
    const size_t entries = (size_t)dfa->states * dfa->width;
    *machine = (struct machine){.dfa = dfa,
                                .settled = allocate(dfa->states, sizeof(bool)),
                                .table = {.states = dfa->states,
                                          .classes = dfa->width,
                                          .first_marked = first_marked,
                                          .next = allocate(entries, sizeof(uint32_t))},
                                .kernel = kernel,
                                .cost = kernel->cost(dfa->states, dfa->width)};
    memcpy(machine->table.class_of, dfa->class_of, sizeof dfa->class_of);
    for (size_t entry = 0; entry < entries; entry++) {
        ASSERT(dfa->next[entry] < dfa->states);
        machine->table.next[entry] = dfa->next[entry] * dfa->width;
    }
    for (uint32_t state = 0; state < dfa->states; state++) {
        machine->settled[state] = dfa_is_settled(dfa, state);
    }
    machine->table.layout = kernel->lay_out(&machine->table);
    return machine;
}

void machine_free(struct machine *machine) {
    if (machine) {
        dfa_free(machine->dfa);
        free(machine->settled);
        free(machine->table.next);
        free(machine->table.layout);
        free(machine);
    }
}

size_t machine_lane_length(const struct machine *machine, size_t size) {
    const size_t length = size / machine->kernel->lanes / LANE_STEP * LANE_STEP;
    return length > 0 && length % CLASHING_STRIDE == 0 ? length - LANE_STEP : length;
}
