// The paper's method: match a chunk before knowing the state that it starts in. speculate.c opens
// with an example.
//
// Reverse lookahead cuts the possible initial states down to a few. The chunk is matched for each,
// which gives a state map, and maps are applied in input order. That happens between ranks, between
// workers, and between the lanes of a kernel.
//
// Where lookahead is too slow to narrow the states down, lanes and workers guess one instead, and
// it is verified afterwards: see guess.h. Where runs never meet, neither may pay. So the plan
// chooses by cost, and the sequential loop is always one of its options. Costs are estimates, and a
// try that gains nothing still takes time: docs/matcher.md says how much.
#ifndef PDGREP_MATCH_STREAM_SPECULATE_H
#define PDGREP_MATCH_STREAM_SPECULATE_H

#include "automata/lookahead.h"
#include "match/stream/lazy_speculate.h"
#include "match/stream_plan.h"

// One thread's scratch space. Without a prepared DFA it has only `lazy`, and serves only
// `speculate` and stream_feed.
struct speculator {
    const struct prepared_dfa *prepared;
    struct lazy_speculator *lazy;
    size_t lookahead_bytes; // or LOOKAHEAD_AUTO
    struct lookahead lookahead;
    uint32_t lane_sets[MOST_LANES]; // the initial states of each lane after the first
    size_t passes;                  // the most initial states that any lane has
    struct u32_list lane_finals;    // the final states, by lane and then by pass
    struct guess_plan guess_plan;
    struct buffer guess_room;
    uint64_t transitions; // so far
};

// `memory` limits the cache of reverse lookahead.
struct speculator *speculator_new(const struct prepared_dfa *prepared, size_t lookahead_bytes,
                                  size_t memory);
struct speculator *speculator_new_lazy(const struct plan *plan, size_t workers);
void speculator_free(struct speculator *speculator);

// Makes the chunk's map. Leaves it not ready if one thread that knew the initial state would be
// faster than `threads` that do not.
void speculate(struct speculator *speculator, struct bytes chunk, size_t threads,
               struct state_map *map);

// Starts the map of a text from its first chunk: takes the lookahead, and finds the initial states.
// The caller then moves the map's final states past all the text after the lookahead.
void speculator_begin_map(struct speculator *speculator, struct bytes chunk, struct state_map *map);

// Moves any list of states past a chunk. Uses the chunk's map if it is given and ready.
void speculator_advance(struct speculator *speculator, struct u32_list *states, struct bytes chunk,
                        const struct state_map *map);
// The state that a chunk leads to from one state. Uses the chunk's map if it is given and ready.
uint32_t speculator_run(struct speculator *speculator, uint32_t state, struct bytes chunk,
                        const struct state_map *map);

// What text like the sample costs a byte, when its initial state is not known.
double speculator_cost(struct speculator *speculator, struct bytes sample);
// How many times as long text like the sample takes when its initial state is not known.
double speculator_handicap(struct speculator *speculator, struct bytes sample);

#endif
