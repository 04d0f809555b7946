#include "match/rules/branch_states.h"

#include <stdlib.h>

#define FIRST_SLOTS 128

void branch_states_init(struct branch_states *states) {
    *states = (struct branch_states){.slots = allocate_zeroed(FIRST_SLOTS, sizeof *states->slots),
                                     .mask = FIRST_SLOTS - 1,
                                     .subject = 1};
}

void branch_states_free(struct branch_states *states) {
    free(states->slots);
}

void branch_states_grow(struct branch_states *states) {
    const struct branch_states old = *states;
    states->mask = 2 * old.mask + 1;
    states->slots = allocate_zeroed(states->mask + 1, sizeof *states->slots);
    for (size_t i = 0; i <= old.mask; i++) {
        if (old.slots[i].subject == old.subject) {
            *branch_states_slot(states, old.slots[i].branch) = old.slots[i];
        }
    }
    free(old.slots);
}
