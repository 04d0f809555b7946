// One step of the subset construction, for an NFA with lookarounds or in Perl's order.
//
// A lookbehind is a second automaton that runs beside the first, from every position, and so knows
// at each whether its body has just matched. A lookahead cannot be decided where it stands. Its
// body is started there, and is carried along as a *condition* until the text decides it. So a
// subset is not a set of states but of *items*: states with their open conditions. A condition is
// itself a list of items, those of its body, which is all that nesting needs.
//
// For a(?=bc)b, with states named by what they have yet to take:
//
//     text    items
//     a       "(?=bc)b"
//     ab      "" if "c"
//     abc     the condition is met, and the match counts
//
// A subset spells all that out, so that equal subsets have equal numbers in any thread:
//
//     subset       the side of the last symbol; the pattern's list; a list for each lookbehind
//     list         its size; whether it is negated; its items
//     item         its size; its state; its conditions, each a list
//
// A subset that has no way to match may be the side alone.
#ifndef PDGREP_AUTOMATA_ITEM_STEP_H
#define PDGREP_AUTOMATA_ITEM_STEP_H

#include "automata/nfa.h"

// The `source` of an item that comes from the NFA's start.
#define FROM_START UINT32_MAX

// Under GOAL_PERL, how an item came about in the last step.
struct item_origin {
    uint32_t source;  // the index of an item of the subset before, or FROM_START
    bool moves_start; // it passed \K before the symbol
    bool ends_match;  // its match ended before the symbol
};

struct item_result {
    // A match has been found. Under GOAL_STARTS, one that has open conditions counts too.
    bool has_match;
    bool is_trimmed; // NFA_TRIMMED_STATE was in the subset
    size_t work;     // states visited
    // Only for GOAL_PERL. Items that Perl likes less than a match are dropped.
    struct item_origin match;
    size_t count;                      // of the next subset's items
    const struct item_origin *origins; // by item; valid until the next step
    bool has_ended_items;              // some of them wait only for their conditions
};

// Scratch space for one thread.
struct item_stepper;

struct item_stepper *item_stepper_new(const struct nfa *nfa);
void item_stepper_free(struct item_stepper *stepper);

// Replaces `subset` by one that comes after a symbol of this side, and has at most one item: the
// state, unless that is NFA_FAIL_STATE.
void item_subset_begin(const struct nfa *nfa, enum side before, uint32_t state,
                       struct u32_list *subset);

struct item_move {
    uint32_t symbol;
    bool with_start;      // a match may start before the symbol
    uint32_t added_state; // joins the next subset, unless it is NFA_FAIL_STATE
};

// Replaces `next` by the subset after a move. It must not be the list that holds `subset`.
struct item_result item_step(struct item_stepper *stepper, struct u32_view subset,
                             struct item_move move, struct u32_list *next);

#endif
