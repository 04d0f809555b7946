// Speculation by one guess: for large automata whose runs meet, but only after a long way.
//
// Reverse lookahead makes sure of a lane's initial state beforehand, by following every state. Here
// each lane just starts from a guess. Afterwards the true state is run beside the guess, from the
// lane's start until the two meet; from there on, the lane's work was right. In a random automaton
// that takes about as many bytes as there are states.
//
//     text     a b b a b a a b
//     guess    0 4 2 7 1 5 3 6    the lane's own run
//     truth    3 6 5 7            they have met, so the lane ends in 6
//
// Where they do not meet, the true run has replaced the lane's, at the sequential loop's cost.
#ifndef PDGREP_MATCH_STREAM_GUESS_H
#define PDGREP_MATCH_STREAM_GUESS_H

#include "match/prepared_dfa.h"

// The work done so far, in bytes of text.
struct guess_work {
    uint64_t in_lanes;
    uint64_t sequential; // each with one run, or with a few side by side
    uint64_t transitions;
};

// A run that is known, and that others may meet.
struct known_run {
    uint32_t initial;
    uint32_t final;
};

// The first offset of a text at which a guess is worth making, if nothing before the text is known.
size_t guess_first_offset(const struct prepared_dfa *prepared, struct bytes text);
// A state to start from at an offset of a text. It is never a settled one, unless all are.
uint32_t guess_state(const struct prepared_dfa *prepared, struct bytes text, size_t offset);

// Runs *state beside a known run, from the start of its text. Returns the offset from which the run
// must still go on: the text's size if they have met, and otherwise `limit`.
size_t guess_verify(const struct prepared_dfa *prepared, uint32_t *state, struct known_run known,
                    struct bytes text, size_t limit, struct guess_work *work);

// Moves each state past the text, in the kernel's lanes. `room` is scratch space.
void guess_run(const struct prepared_dfa *prepared, struct u32_list *states, struct bytes text,
               struct buffer *room, struct guess_work *work);

// Whether runs from a few scattered states meet within the text.
bool guess_runs_meet(const struct prepared_dfa *prepared, struct bytes text);

#endif
