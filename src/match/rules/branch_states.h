// What is known of each branch in the subject in hand. A set may have a hundred thousand branches,
// of which a line wakes a few, so this is a hash table. It belongs to one thread.
#ifndef PDGREP_MATCH_RULES_BRANCH_STATES_H
#define PDGREP_MATCH_RULES_BRANCH_STATES_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

struct branch_state {
    uint64_t subject; // the number of the subject; a slot with another is empty
    int64_t budget;   // negative once nothing more is to be found out about the branch
    uint32_t branch;
};

struct branch_states {
    struct branch_state *slots;
    size_t mask; // one less than their number
    size_t used;
    uint64_t subject;
};

void branch_states_init(struct branch_states *states);
void branch_states_free(struct branch_states *states);
void branch_states_grow(struct branch_states *states);

// Forgets all states.
static inline void branch_states_clear(struct branch_states *states) {
    states->subject++;
    states->used = 0;
}

// The slot that has the branch, or the empty one where it belongs.
static inline struct branch_state *branch_states_slot(const struct branch_states *states,
                                                      uint32_t branch) {
    for (size_t at = branch * 0x9E3779B97F4A7C15U >> 32;; at++) {
        struct branch_state *slot = &states->slots[at & states->mask];
        if (slot->subject != states->subject || slot->branch == branch) {
            return slot;
        }
    }
}

// The branch's state, valid until the next call. A new one gets the budget.
static inline struct branch_state *branch_states_get(struct branch_states *states, uint32_t branch,
                                                     int64_t budget) {
    if (UNLIKELY(4 * states->used > states->mask)) {
        branch_states_grow(states);
    }
    struct branch_state *slot = branch_states_slot(states, branch);
    if (slot->subject != states->subject) {
        *slot = (struct branch_state){states->subject, budget, branch};
        states->used++;
    }
    return slot;
}

#endif
