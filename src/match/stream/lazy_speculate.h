// Speculation for a stream that has no prepared DFA.
//
// The lazy DFA's states cannot be listed, so there is no reverse lookahead, only guessing. A guess
// is a subset that the stream was in lately, run over the first bytes of a chunk: what depends on
// recent text is right by then, and what lasts is likely to be. The commit runs the true state over
// the same bytes, and compares.
//
// A piece itself is run in the fastest way that the pattern allows: only around its factors, by the
// bit-parallel NFA in lanes, or by the lazy DFA. A lazy speculator belongs to one thread.
#ifndef PDGREP_MATCH_STREAM_LAZY_SPECULATE_H
#define PDGREP_MATCH_STREAM_LAZY_SPECULATE_H

#include "match/plan.h"
#include "match/stream/state_map.h"

struct lazy_speculator;

// So many workers share the memory.
struct lazy_speculator *lazy_speculator_new(const struct plan *plan, size_t workers);
void lazy_speculator_free(struct lazy_speculator *speculator);

// Makes the chunk's map, which is a guess: its `initial` and `final` are one subset each. Leaves it
// not ready if there is nothing to guess from.
void lazy_speculate(struct lazy_speculator *speculator, struct bytes chunk, struct state_map *map);

// Moves a subset past the symbols in a span of a chunk. Uses the chunk's map if it is given and
// ready.
void lazy_speculator_run(struct lazy_speculator *speculator, struct u32_list *subset,
                         struct bytes chunk, struct span symbols, const struct state_map *map);

#endif
