// An NFA as a table for kernel/bit_lanes.h, which reads bytes and has the same moves everywhere.
//
// A position is an NFA state that takes a symbol. Where an assertion makes its moves depend on the
// symbol's side, it is one position for each side. Two more states make up for the ends of a match
// that may start anywhere: one takes the symbol before it, and one, which is marked, the symbol
// after.
//
// The table accepts too much if the NFA has lookarounds, which it takes to hold. It also does on a
// byte that is not a symbol by itself: that stands for every symbol that it may be a part of.
#ifndef PDGREP_MATCH_LANE_NFA_H
#define PDGREP_MATCH_LANE_NFA_H

#include "automata/subset.h"
#include "kernel/bit_lanes.h"

struct lane_nfa {
    const struct nfa *nfa;
    struct bit_table table;
    struct positions line_start; // the state after a terminator
    // By position.
    uint32_t states[64 * MOST_POSITION_WORDS];
    uint8_t sides[64 * MOST_POSITION_WORDS]; // a set of sides; empty if the bit is not in use
};

// Returns NULL if the NFA has too many positions or jumps. Free the result with free.
struct lane_nfa *lane_nfa_new(const struct nfa *nfa);

// lane_nfa_enter and lane_nfa_leave are for an NFA without lookarounds, and a byte that is a symbol
// by itself.

// The state to which the byte takes a subset.
struct positions lane_nfa_enter(const struct lane_nfa *lanes, struct stepper *stepper,
                                struct u32_view subset, uint8_t byte);
// Replaces the list by the subset for a state, to which the byte has led.
void lane_nfa_leave(const struct lane_nfa *lanes, const struct positions *state, uint8_t byte,
                    struct u32_list *subset);

#endif
