// State maps: where a text takes each state that a DFA might be in at its start.
//
// Every merge of exact maps happens in this module, whether they come from lanes, workers or ranks.
#ifndef PDGREP_MATCH_STREAM_STATE_MAP_H
#define PDGREP_MATCH_STREAM_STATE_MAP_H

#include "match/prepared_dfa.h"

// Whoever makes a map does not have the bytes before its text. So the text's own first bytes serve
// as the reverse lookahead, and `initial` and `final` describe the text after them. The map keeps a
// copy of those bytes, and so can be applied where the text is not at hand.
//
// A map that is not ready covers no text, and a zeroed map is such a one. Applying or composing it
// changes no state. So where a chunk's map is not ready, the chunk must still be run:
// speculator_advance does that.
//
// A map that is a guess has one initial state after its lookahead, and says nothing of other
// states. It is of use only beside its text, to speculator_advance.
struct state_map {
    bool ready;
    bool is_guess;
    // The part of the text that a guess of subsets is for: see lazy_speculate.h.
    struct span guessed;
    struct buffer lookahead;
    struct u32_list initial; // sorted: each unsettled state that the lookahead can lead to
    struct u32_list final;   // where the text after the lookahead takes each initial state
};

void state_map_free(struct state_map *map);

// Makes the map of a text that ends with its lookahead: each final state is its initial state.
// Moving the final states past more text extends the map.
void state_map_begin(struct state_map *map, struct bytes lookahead, struct u32_view initial);
// Makes the map a guess that a text takes the one state to the other.
void state_map_guess(struct state_map *map, uint32_t initial, uint32_t final);
void state_map_copy(struct state_map *to, const struct state_map *from);

// Moves each state past the map's text. Running the lookahead adds to *transitions.
void state_map_apply(const struct state_map *map, const struct prepared_dfa *prepared,
                     struct u32_list *states, uint64_t *transitions);

// Makes `map` the map of its own text followed by the text of `next`. Running the lookahead of
// `next` adds to *transitions.
void state_map_compose(struct state_map *map, const struct state_map *next,
                       const struct prepared_dfa *prepared, uint64_t *transitions);

// Adds the map to a message for another rank.
void state_map_pack(const struct state_map *map, struct buffer *message);
// Replaces the map by one taken off the front of a message.
void state_map_unpack(struct state_map *map, struct bytes *message);

// A map that borrows its states and has no lookahead to run. A lane's map is one of these, because
// its lookahead is the end of the lane before it.
struct state_pairs {
    struct u32_view initial; // sorted
    const uint32_t *final;
};

// The state after `count` consecutive texts, given the pairs of each.
uint32_t state_pairs_apply(const struct state_pairs *pairs, size_t count,
                           const struct prepared_dfa *prepared, uint32_t state);

#endif
