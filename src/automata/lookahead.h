// Reverse lookahead: the states that a DFA can be in, given only the last few bytes.
//
// The paper tabulates these sets for every string of r symbols. Here the set of all states is
// pushed through the bytes at run time, and the sets that come up are cached with the moves between
// them. Settled states are left out of every set: where they lead is known without matching.
// A cache belongs to one thread.
#ifndef PDGREP_AUTOMATA_LOOKAHEAD_H
#define PDGREP_AUTOMATA_LOOKAHEAD_H

#include "automata/dfa.h"

// The set of all states that are not settled.
#define LOOKAHEAD_ALL 0U

// A chunk's lookahead puts a whole thread to work, so lanes leave it half of the credit.
enum lookahead_use {
    LOOKAHEAD_FOR_CHUNK,
    LOOKAHEAD_FOR_LANE
};

struct lookahead {
    const struct dfa *dfa;
    const bool *settled; // by state
    struct interner sets;
    struct u32_list moves; // by set and class
    uint64_t *seen;        // a bit for each state; all clear between steps
    struct u32_list scratch;
    size_t memory_limit;
    size_t credit;        // how many more states may be pushed through a byte
    bool lanes_must_wait; // lanes have used their share, until the credit is full again
};

void lookahead_init(struct lookahead *lookahead, const struct dfa *dfa, const bool *settled,
                    size_t memory_limit);
void lookahead_free(struct lookahead *lookahead);

// Allows work in proportion to the bytes about to be matched. May forget every set.
void lookahead_renew(struct lookahead *lookahead, size_t bytes);
// Adds credit for time that lookahead has saved, given as bytes of the sequential loop.
void lookahead_reward(struct lookahead *lookahead, size_t saved_bytes);

// The set of states that the DFA can be in after the text. Gives LOOKAHEAD_ALL rather than overrun
// its credit or its memory.
uint32_t lookahead_after(struct lookahead *lookahead, struct bytes text, enum lookahead_use use);

// The states of a set, sorted. They are valid until the lookahead is next changed.
static inline struct u32_view lookahead_states(const struct lookahead *lookahead, uint32_t set) {
    return interner_get(&lookahead->sets, set);
}

#endif
