// One step of the subset construction, for an intersection or a difference of languages.
//
// Each term has an NFA of its own over a common alphabet, and all read the same text. A subset is
// theirs end to end, which makes the product automaton without a table of its own:
//
//     subset    a side, which means nothing; then for each term, the size of its subset and that
//               subset. The size is zero once the term is dead
//
// A subset with a dead term that is not negated is the side alone. Other subsets may have no way to
// a member either. Only the minimal DFA shows that, as it does for lookaheads.
#ifndef PDGREP_AUTOMATA_TERM_STEP_H
#define PDGREP_AUTOMATA_TERM_STEP_H

#include "automata/subset.h"

// Scratch space for one thread: a stepper for each of the NFA's terms.
struct stepper *term_steppers_new(const struct nfa *nfa);
void term_steppers_free(struct stepper *terms, const struct nfa *nfa);

// These do what stepper_start and stepper_step do, for the stepper of an NFA that has terms.
void term_start(struct stepper *stepper, struct stepper *terms, enum side before);
bool term_step(struct stepper *stepper, struct stepper *terms, struct u32_view subset,
               uint32_t symbol);

#endif
