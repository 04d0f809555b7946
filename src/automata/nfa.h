// Thompson's NFA over an alphabet's symbols, with what it is asked to find.
#ifndef PDGREP_AUTOMATA_NFA_H
#define PDGREP_AUTOMATA_NFA_H

#include "automata/alphabet.h"

enum goal {
    GOAL_CONTAINS, // some part of the text matches
    GOAL_EXACT,    // all of the text matches
    GOAL_WHOLE,    // all of the text matches, give or take one final line ending
    GOAL_ENDS,     // find the end of every match that starts where the run does
    GOAL_STARTS,   // read backwards, and find the start of every match
};

enum nfa_kind {
    NFA_FAIL,
    NFA_MATCH,
    NFA_TRIMMED, // GOAL_WHOLE: the text matched, and a line ending followed
    NFA_SYMBOL,  // takes a symbol of the set `value`, and goes to `next`
    NFA_ASSERT,  // goes to `next` where the assertion with the index `value` holds
    NFA_SPLIT,   // goes to both `next` and `value`
};

// States with fixed numbers. Only GOAL_WHOLE has NFA_TRIM_LF_STATE, which takes the LF of a final
// CRLF.
enum {
    NFA_FAIL_STATE,
    NFA_MATCH_STATE,
    NFA_TRIMMED_STATE,
    NFA_TRIM_LF_STATE
};

// See nfa_new_tagged.
#define NFA_FIRST_TAG_STATE 3

struct nfa_state {
    enum nfa_kind kind;
    uint32_t value;
    uint32_t next;
};

struct nfa {
    const struct alphabet *alphabet;
    enum goal goal;
    uint32_t start;
    struct {
        VECTOR_OF(struct nfa_state);
    } states;
    struct {
        VECTOR_OF(assertion);
    } assertions;
    size_t edge_states; // how many states spell the edges of a graph; they add none to a DFA
    // For each state, the pairs of neighbours between which it can still lead to acceptance.
    // NULL if all states always can.
    assertion *liveness;
};

// Adds the sets for CR and LF that GOAL_WHOLE needs. Call it before alphabet_new.
void nfa_add_line_endings(struct tree *tree);

struct nfa *nfa_new(const struct tree *tree, node_id root, const struct alphabet *alphabet,
                    enum goal goal);
// An NFA with GOAL_CONTAINS for the union of the roots, which tells them apart: a match of the one
// with the index I ends by way of the state NFA_FIRST_TAG_STATE + I.
struct nfa *nfa_new_tagged(const struct tree *tree, struct u32_view roots,
                           const struct alphabet *alphabet);
void nfa_free(struct nfa *nfa);

// Whether a match may start anywhere.
static inline bool nfa_starts_anywhere(const struct nfa *nfa) {
    return nfa->goal == GOAL_CONTAINS || nfa->goal == GOAL_STARTS;
}

// Whether the state can still lead to acceptance, after a symbol of this side.
static inline bool nfa_is_live(const struct nfa *nfa, uint32_t state, unsigned before) {
    return !nfa->liveness || assertion_after(nfa->liveness[state], before) != 0;
}

#endif
