// The paper's method: match a chunk before knowing the state that it starts in.
//
// Reverse lookahead cuts the possible initial states down to a few. The chunk is matched for each,
// which gives a state map; maps are then applied in input order. The same happens twice: between
// threads, whose chunks are merged by the search layer, and between the lanes of a kernel, here.
//
// Some automata never narrow down. Every choice here is made by cost, and the sequential loop is
// always one of the options, so speculation is never slower than that loop.
#ifndef PDGREP_MATCH_STREAM_SPECULATE_H
#define PDGREP_MATCH_STREAM_SPECULATE_H

#include "automata/lookahead.h"
#include "match/stream/state_map.h"

// One thread's scratch space.
struct speculator {
    const struct prepared_dfa *prepared;
    size_t lookahead_bytes; // or LOOKAHEAD_AUTO
    struct lookahead lookahead;
    uint32_t lane_sets[MOST_LANES];
    size_t passes; // the size of the largest of those sets
    struct u32_list lane_results;
    uint64_t transitions; // so far
};

struct speculator *speculator_new(const struct prepared_dfa *prepared, size_t lookahead_bytes,
                                  size_t memory);
void speculator_free(struct speculator *speculator);

// Makes the chunk's map, unless one thread that knew the initial state would be faster than
// `threads` that do not.
void speculate(struct speculator *speculator, struct bytes chunk, size_t threads,
               struct state_map *map);

// The state after a chunk. Uses the chunk's map if it is given and ready.
uint32_t speculator_run(struct speculator *speculator, uint32_t state, struct bytes chunk,
                        const struct state_map *map);

// For a long text whose map is made a chunk at a time. The first function takes its lookahead from
// the first chunk, and leaves the final states equal to the initial ones. The second moves any list
// of states past a chunk.
void speculator_begin_map(struct speculator *speculator, struct bytes chunk, struct state_map *map);
void speculator_advance(struct speculator *speculator, struct u32_list *states, struct bytes chunk,
                        const struct state_map *map);

// How many times as long such text takes when its initial state is not known.
double speculator_handicap(struct speculator *speculator, struct bytes sample);

#endif
