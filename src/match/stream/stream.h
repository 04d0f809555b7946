// One run of the pattern over a text that comes in pieces: a whole file, or one very long line.
#ifndef PDGREP_MATCH_STREAM_STREAM_H
#define PDGREP_MATCH_STREAM_STREAM_H

#include "automata/lazy.h"
#include "match/pattern.h"
#include "match/stream/speculate.h"

// Everything that a run has to remember. With a prepared DFA, that is one state.
struct stream_run {
    uint32_t state;
    struct u32_list subset;            // for the lazy DFA, whose states do not last
    uint8_t held[2 * UTF8_MAX_LENGTH]; // bytes whose symbol depends on the next piece
    size_t held_count;
    size_t skip; // bytes of the byte-order mark that are still to be passed over
};

// How far a stream has come. The pattern may match a text with its byte-order mark or without it,
// so a text that has one has two runs.
struct stream_place {
    struct stream_run runs[2];
    size_t count;
};

struct stream {
    const struct pattern *pattern;
    const struct prepared_dfa *prepared; // or NULL, for the lazy DFA
    struct lazy *lazy;
    struct stream_place place;
    struct stream_place spare; // for going back after text that was only tried
};

void stream_init(struct stream *stream, const struct pattern *pattern);
void stream_free(struct stream *stream);

// Starts a text, with a prepared DFA or with NULL for the lazy DFA. `bom_size` is the size of the
// byte-order mark that starts the text, or zero.
void stream_begin(struct stream *stream, const struct prepared_dfa *prepared, size_t bom_size);
// Starts at an offset of a text, with the lazy DFA. Assertions see the character before the offset.
void stream_begin_inside(struct stream *stream, struct bytes text, size_t offset);
// Takes over, with a prepared DFA, from a stream whose first and last runs were in these states.
void stream_resume(struct stream *stream, const struct prepared_dfa *prepared,
                   const uint32_t states[2]);
// Moves the stream past the next piece. The speculator is the calling thread's. It may be NULL if
// the stream has no prepared DFA. `map` is the piece's, or NULL.
void stream_feed(struct stream *stream, struct speculator *speculator, struct bytes piece,
                 const struct state_map *map);

// Whether the text would be accepted if it ended here.
bool stream_accepts(struct stream *stream);
// Whether the text would be refused whatever followed. It is true from the first fatal byte on.
bool stream_is_dead(struct stream *stream);
// Whether the text would be accepted whatever followed. The lazy DFA may notice that late.
bool stream_has_matched(const struct stream *stream);

// The one state of the prepared DFA that a place's runs are in, as far as they are alive. NO_STATE
// if there is no such DFA or state.
uint32_t stream_state_at(const struct stream *stream, const struct stream_place *place);

// Whether the stream would not be dead after this text. Leaves the stream where it is.
bool stream_would_survive(struct stream *stream, struct speculator *speculator, struct bytes text);
// The offset of the first fatal byte of a text that has one. Leaves the stream just before it.
size_t stream_find_fatal_byte(struct stream *stream, struct speculator *speculator,
                              struct bytes text);

// To go back in a stream, copy its place out, and later in again. The target may be zeroed.
void stream_place_copy(struct stream_place *to, const struct stream_place *from);
// Makes a place at the start of a text one for going on without that text's byte-order mark.
void stream_place_drop_bom(struct stream_place *place);
void stream_place_free(struct stream_place *place);

#endif
