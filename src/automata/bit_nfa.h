// An NFA that keeps its set of states in a few 64-bit words, for patterns whose DFA is too large.
//
// There is a bit for each state that takes a symbol, set if it took the last one. Most states lead
// only to their neighbour, which is one shift for all of them; the other moves are grouped by
// where they lead. A symbol costs a few nanoseconds, however many subsets the text visits.
#ifndef PDGREP_AUTOMATA_BIT_NFA_H
#define PDGREP_AUTOMATA_BIT_NFA_H

#include "automata/subset.h"

struct bit_nfa;

enum bit_outcome {
    BITS_RUNNING, // stepper->next holds the subset that was reached
    BITS_MATCHED,
    BITS_DEAD,
};

// Returns NULL if the NFA is too large, or is not plain (see nfa_is_plain). Only the stepper's
// thread may use the bit-parallel NFA.
struct bit_nfa *bit_nfa_new(struct stepper *stepper);
void bit_nfa_free(struct bit_nfa *bits);

// Runs from a subset over the symbols that start before `limit`, of which there must be one.
// It treats GOAL_WHOLE as GOAL_EXACT, so the caller must match the last line ending itself.
enum bit_outcome bit_nfa_run(struct bit_nfa *bits, struct u32_view subset, struct bytes text,
                             size_t *at, size_t limit);

#endif
