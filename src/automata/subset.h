// One step of the subset construction: from a set of NFA states and a symbol to the next set.
//
// An assertion looks at the next symbol, so empty moves are followed only once that symbol is
// known. A subset is therefore the side of the last symbol, followed by the sorted NFA states that
// it led to; and a match is noticed one symbol after it ends. If a match may start anywhere, the
// NFA's start is in every subset without being listed. With lookarounds, item_step.h takes the
// step, and says what follows the side.
#ifndef PDGREP_AUTOMATA_SUBSET_H
#define PDGREP_AUTOMATA_SUBSET_H

#include "automata/item_step.h"

// The measured work, in nanoseconds, of visiting an NFA state.
#define WORK_PER_VISIT 4

// Scratch space for one thread.
struct stepper {
    const struct nfa *nfa;
    uint32_t *visits; // by NFA state: the last closure that reached it
    uint32_t closure;
    struct u32_list stack;
    struct u32_list symbol_states; // the states of kind NFA_SYMBOL in the last closure
    struct u32_list next;          // the subset after the last step
    struct u32_list spare;
    // What the last closure was made from: a subset, and then the side after it. Or empty.
    struct u32_list closed;
    struct item_stepper *items; // NULL unless nfa_has_items
    size_t work;                // states visited so far
};

void stepper_init(struct stepper *stepper, const struct nfa *nfa);
void stepper_free(struct stepper *stepper);

// Leaves in stepper->next the subset for a run that starts after a symbol of this side.
void stepper_start(struct stepper *stepper, enum side before);

// Follows the empty moves from the states between two sides, and fills stepper->symbol_states.
// Every lookaround is taken to hold. Returns whether the match state is among those reached.
bool stepper_close(struct stepper *stepper, struct u32_view states, bool with_start,
                   unsigned before, unsigned after);

// Whether the last closure reached the state.
static inline bool stepper_reached(const struct stepper *stepper, uint32_t state) {
    return stepper->visits[state] == stepper->closure;
}

// Leaves the next subset in stepper->next, and returns whether a match ends before the symbol.
// For SYMBOL_END it returns whether the text is accepted.
bool stepper_step(struct stepper *stepper, struct u32_view subset, uint32_t symbol);

// Whether no text can lead from the subset to a match.
bool subset_is_dead(const struct nfa *nfa, struct u32_view subset);

// The NFA states of a subset, without its side.
static inline struct u32_view subset_states(struct u32_view subset) {
    return (struct u32_view){subset.items + 1, subset.count - 1};
}

#endif
