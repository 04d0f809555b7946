// A complete DFA as a flat table. Its columns are symbols or classes of bytes.
#ifndef PDGREP_AUTOMATA_DFA_H
#define PDGREP_AUTOMATA_DFA_H

#include "automata/lazy.h"

// What it means if the text ends in a state.
enum verdict {
    VERDICT_REJECT,
    VERDICT_ACCEPT,
    VERDICT_UNSURE, // the text has a character that the automaton was not built for
};

#define NO_STATE UINT32_MAX

struct dfa {
    uint32_t states;
    uint32_t width;
    uint32_t start;
    uint32_t *next;        // state * width + column
    uint8_t *verdicts;     // by state
    uint8_t class_of[256]; // a byte's column, if the columns are classes of bytes
};

// What construction may spend before it gives up.
struct budget {
    size_t work;   // in units of about a nanosecond
    size_t memory; // bytes
};

// Every state rejects, and the transitions are left for the caller to fill.
struct dfa *dfa_new(uint32_t states, uint32_t width);
struct dfa *dfa_copy(const struct dfa *dfa);
void dfa_free(struct dfa *dfa);

static inline uint32_t dfa_next(const struct dfa *dfa, uint32_t state, uint32_t column) {
    return dfa->next[(size_t)state * dfa->width + column];
}

// Whether no text leads out of the state.
bool dfa_is_settled(const struct dfa *dfa, uint32_t state);
// The error state of a minimal DFA: the settled state that rejects. NO_STATE if there is none.
uint32_t dfa_error_state(const struct dfa *dfa);

// The subset construction: a DFA over the NFA's symbols, or NULL if that is over budget.
struct dfa *dfa_from_nfa(const struct nfa *nfa, struct budget budget);
// The part of the DFA that a lazy DFA has built so far. Every other transition leads to a settled
// state with VERDICT_UNSURE.
struct dfa *dfa_from_lazy(struct lazy *lazy);
// The subset construction for GOAL_ENDS or GOAL_STARTS, or NULL if that is over budget. A state
// accepts if the transition into it has LAZY_MARK. SYMBOL_END leads back to the start, for the next
// line.
struct dfa *dfa_of_marks(const struct nfa *nfa, struct budget budget);
// Joins the classes of bytes that no state tells apart.
void dfa_merge_classes(struct dfa *dfa);

#endif
