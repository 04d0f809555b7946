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
    // Read backwards, and find the start of every match that may need text from where the run
    // starts. Assertions are taken to hold. No lookbehind may have a lookahead in it.
    GOAL_OPEN_STARTS,
    GOAL_TAIL, // read backwards, and see whether a match ends where the run starts
    GOAL_PERL, // find the match that Perl prefers, of those that start where the run does
};

enum nfa_kind {
    NFA_FAIL,
    NFA_MATCH,
    NFA_TRIMMED,    // GOAL_WHOLE: the text matched, and a line ending followed
    NFA_SYMBOL,     // takes a symbol of the set `value`, and goes to `next`
    NFA_ASSERT,     // goes to `next` where the assertion with the index `value` holds
    NFA_SPLIT,      // goes to both `next` and `value`. Perl prefers `value`
    NFA_LOOKAROUND, // goes to `next` where the lookaround with the index `value` holds
    NFA_ENDED,      // the end of a lookaround's body, or of a match whose lookaheads are still open
    // Only GOAL_PERL has the other kinds.
    NFA_NEW_START,   // goes to `next`, and the match is reported from here
    NFA_BEGIN_ROUND, // goes to `next`, the body of a loop that may go round without a symbol
    NFA_END_ROUND, // goes to `next` if the round took a symbol, and else out of the loop to `value`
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

struct nfa_lookaround {
    struct lookaround node;
    uint32_t start; // of its body
    bool is_behind; // in the direction of reading
};

struct nfa_term {
    struct nfa *nfa;
    bool is_negated;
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
    struct {
        VECTOR_OF(struct nfa_lookaround);
    } lookarounds;
    uint32_t ended;        // the one state of kind NFA_ENDED, if there are lookarounds
    uint32_t reach_behind; // how many characters before a match its lookbehinds may read
    size_t edge_states;    // how many states spell the edges of a graph; they add none to a DFA
    // For each state, the pairs of neighbours between which it can still lead to acceptance.
    // NULL if all states always can.
    assertion *liveness;
    // If there are any, they take the place of the states: see term_step.h.
    struct {
        VECTOR_OF(struct nfa_term);
    } terms;
};

// Adds the sets for CR and LF that GOAL_WHOLE needs. Call it before alphabet_new.
void nfa_add_line_endings(struct tree *tree);

struct nfa *nfa_new(const struct tree *tree, node_id root, const struct alphabet *alphabet,
                    enum goal goal);
// An NFA with GOAL_CONTAINS for the union of the roots, which tells them apart: a match of the one
// with the index I ends by way of the state NFA_FIRST_TAG_STATE + I.
struct nfa *nfa_new_tagged(const struct tree *tree, struct u32_view roots,
                           const struct alphabet *alphabet);

// The states that one copy of a NODE_GROUP has become.
struct nfa_group {
    node_id node;
    struct span states;
};

struct nfa_groups {
    VECTOR_OF(struct nfa_group);
};

// An NFA with GOAL_EXACT for a tree that has groups, in which every lookaround is taken to hold.
// Adds each group to the list, after those inside it.
struct nfa *nfa_new_with_groups(const struct tree *tree, node_id root,
                                const struct alphabet *alphabet, struct nfa_groups *groups);
// An NFA for the texts that every term accepts, or if it is negated does not. At least one term
// that is not negated must be added.
struct nfa *nfa_new_of_terms(const struct alphabet *alphabet);
// Takes over the term, which has the same alphabet, and GOAL_EXACT or GOAL_WHOLE.
void nfa_add_term(struct nfa *nfa, struct nfa *term, bool is_negated);
void nfa_free(struct nfa *nfa);

// Whether its subsets are lists of items, as in item_step.h.
static inline bool nfa_has_items(const struct nfa *nfa) {
    return nfa->lookarounds.count > 0 || nfa->goal == GOAL_PERL;
}

// Whether its subsets are just sets of its states.
static inline bool nfa_is_plain(const struct nfa *nfa) {
    return !nfa_has_items(nfa) && nfa->terms.count == 0;
}

bool nfa_has_negated_term(const struct nfa *nfa);
// How many states it has, with those of its terms.
size_t nfa_size(const struct nfa *nfa);

// Whether a match may start anywhere.
static inline bool nfa_starts_anywhere(const struct nfa *nfa) {
    return nfa->goal == GOAL_CONTAINS || nfa->goal == GOAL_STARTS;
}

// Whether a match may start after a symbol of this side, or anywhere later. That is ruled out only
// if the pattern needs the edge, which the run has passed.
static inline bool nfa_may_start_later(const struct nfa *nfa, unsigned before) {
    const unsigned befores = (ON_ANY & ~ON(SIDE_EDGE)) | ON(before);
    return nfa_starts_anywhere(nfa) &&
           (!nfa->liveness || nfa->liveness[nfa->start] & assertion_between(befores, ON_ANY));
}

// Whether the state can still lead to acceptance, after a symbol of this side.
static inline bool nfa_is_live(const struct nfa *nfa, uint32_t state, unsigned before) {
    return !nfa->liveness || assertion_after(nfa->liveness[state], before) != 0;
}

#endif
