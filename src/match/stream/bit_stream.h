// Runs the bit-parallel NFA over a piece of a stream in lanes, by guessing and verifying.
#ifndef PDGREP_MATCH_STREAM_BIT_STREAM_H
#define PDGREP_MATCH_STREAM_BIT_STREAM_H

#include "automata/lazy.h"
#include "match/lane_nfa.h"

struct bit_stream {
    const struct lane_nfa *nfa;
    enum simd simd;
    struct lazy *lazy; // of the same NFA
    size_t warm_up;    // the bytes before a lane that its guess is run over
    struct buffer marks;
    struct u32_list subset;
    struct u32_list model;
};

// Frees what it owns, which is neither the NFA nor the lazy DFA.
void bit_stream_free(struct bit_stream *stream);

// Moves an unsettled state past the start of a text, in which each byte is a symbol. Returns how
// far: to the first lane whose guess was wrong, or nearly to the end. The text must have at least
// BIT_LANES times two bytes. May empty the lazy DFA's cache.
size_t bit_stream_run(struct bit_stream *stream, lazy_state *state, struct bytes text);

#endif
