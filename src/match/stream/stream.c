#include "match/stream/stream.h"

#include "match/plan.h"

#include <stdlib.h>

void stream_init(struct stream *stream, const struct pattern *pattern) {
    *stream = (struct stream){.pattern = pattern};
}

void stream_free(struct stream *stream) {
    lazy_free(stream->lazy);
    stream_place_free(&stream->place);
    stream_place_free(&stream->spare);
}

void stream_place_copy(struct stream_place *to, const struct stream_place *from) {
    to->count = from->count;
    for (size_t i = 0; i < from->count; i++) {
        struct u32_list subset = to->runs[i].subset;
        subset.count = 0;
        u32_append(&subset, u32_all(&from->runs[i].subset));
        to->runs[i] = from->runs[i];
        to->runs[i].subset = subset;
    }
}

void stream_place_drop_bom(struct stream_place *place) {
    place->count = 1;
    place->runs[0].skip = 0;
}

void stream_place_free(struct stream_place *place) {
    for (size_t i = 0; i < COUNT_OF(place->runs); i++) {
        free(place->runs[i].subset.items);
    }
}

static void keep_lazy_state(const struct stream *stream, struct stream_run *run, lazy_state state) {
    run->state = state;
    run->subset.count = 0;
    u32_append(&run->subset, lazy_subset(stream->lazy, state));
}

static lazy_state lazy_state_in(const struct stream *stream, const struct stream_run *run) {
    return lazy_state_of(stream->lazy, u32_all(&run->subset));
}

void stream_begin(struct stream *stream, const struct prepared_dfa *prepared, size_t bom_size) {
    stream->prepared = prepared;
    if (!prepared && !stream->lazy) {
        stream->lazy = lazy_new(stream->pattern->nfa, plan_memory(1));
    }
    // A text that --and-not rules out must not get in by way of its byte-order mark.
    const bool may_keep_bom = bom_size > 0 && !nfa_has_negated_term(stream->pattern->nfa);
    stream->place.count = may_keep_bom ? 2 : 1;
    for (size_t i = 0; i < stream->place.count; i++) {
        struct stream_run *run = &stream->place.runs[i];
        run->held_count = 0;
        run->skip = i + 1 == stream->place.count ? bom_size : 0;
        if (prepared) {
            run->state = prepared->dfa->start;
        } else {
            keep_lazy_state(stream, run, lazy_start(stream->lazy, SIDE_EDGE));
        }
    }
}

void stream_begin_inside(struct stream *stream, struct bytes text, size_t offset) {
    const struct alphabet *alphabet = stream->pattern->alphabet;
    const enum side before = alphabet->sides[alphabet_read_back(alphabet, text, &offset)];
    stream_begin(stream, NULL, 0);
    keep_lazy_state(stream, &stream->place.runs[0], lazy_start(stream->lazy, before));
}

void stream_resume(struct stream *stream, const struct prepared_dfa *prepared,
                   const uint32_t states[2]) {
    stream->prepared = prepared;
    stream->place.count = states[0] == states[1] ? 1 : 2;
    for (size_t i = 0; i < stream->place.count; i++) {
        stream->place.runs[i].state = states[i];
        stream->place.runs[i].skip = 0;
    }
}

// Runs the text's whole symbols, and holds the bytes of an unfinished one.
static lazy_state run_and_hold(const struct stream *stream, struct stream_run *run,
                               lazy_state state, struct bytes text) {
    const size_t held = alphabet_unfinished(stream->pattern->alphabet, text);
    state = lazy_run(stream->lazy, state, bytes_slice(text, 0, text.size - held));
    memmove(run->held, text.data + text.size - held, held);
    run->held_count = held;
    return state;
}

static void feed_lazy(const struct stream *stream, struct stream_run *run,
                      struct speculator *speculator, struct bytes piece,
                      const struct state_map *map) {
    lazy_state state = lazy_state_in(stream, run);
    size_t at = 0;
    for (; run->held_count > 0 && at < piece.size; at++) {
        run->held[run->held_count++] = piece.data[at];
        state = run_and_hold(stream, run, state, (struct bytes){run->held, run->held_count});
    }
    if (speculator && at < piece.size) {
        const size_t end =
            piece.size - alphabet_unfinished(stream->pattern->alphabet, bytes_from(piece, at));
        keep_lazy_state(stream, run, state);
        lazy_speculator_run(speculator->lazy, &run->subset, piece, (struct span){at, end}, map);
        lazy_make_room(stream->lazy, LAZY_DEAD);
        state = lazy_state_in(stream, run);
        at = end;
    }
    if (at < piece.size) {
        state = run_and_hold(stream, run, state, bytes_from(piece, at));
    }
    keep_lazy_state(stream, run, state);
}

void stream_feed(struct stream *stream, struct speculator *speculator, struct bytes piece,
                 const struct state_map *map) {
    for (size_t i = 0; i < stream->place.count; i++) {
        struct stream_run *run = &stream->place.runs[i];
        const size_t skipped = MIN(run->skip, piece.size);
        const struct bytes text = bytes_from(piece, skipped);
        run->skip -= skipped;
        if (stream->prepared) {
            run->state = speculator_run(speculator, run->state, text, skipped > 0 ? NULL : map);
        } else {
            feed_lazy(stream, run, speculator, text, skipped > 0 ? NULL : map);
        }
    }
}

// The state if nothing continues the held bytes.
static lazy_state flush_held(const struct stream *stream, const struct stream_run *run) {
    const struct bytes held = {run->held, run->held_count};
    lazy_state state = lazy_state_in(stream, run);
    for (size_t at = 0; at < held.size;) {
        state = lazy_step(stream->lazy, state, alphabet_read(stream->pattern->alphabet, held, &at));
    }
    return state;
}

static bool run_accepts(struct stream *stream, const struct stream_run *run) {
    if (stream->prepared) {
        return stream->prepared->dfa->verdicts[run->state] == VERDICT_ACCEPT;
    }
    return lazy_step(stream->lazy, flush_held(stream, run), SYMBOL_END) ==
           lazy_matched(stream->lazy);
}

// Whether some symbol that starts with the held bytes keeps the run alive.
static bool can_complete(const struct stream *stream, const struct stream_run *run) {
    const struct alphabet *alphabet = stream->pattern->alphabet;
    const lazy_state state = lazy_state_in(stream, run);
    if (run->held[0] == '\r') {
        const lazy_state after_cr = lazy_step(stream->lazy, state, alphabet->crlf);
        return lazy_step(stream->lazy, after_cr, alphabet->of_code['\n']) != LAZY_DEAD;
    }
    const struct code_range codes = utf8_completions((struct bytes){run->held, run->held_count});
    const size_t last = alphabet_interval(alphabet, codes.end - 1);
    for (size_t interval = alphabet_interval(alphabet, codes.first); interval <= last; interval++) {
        if (lazy_step(stream->lazy, state, alphabet->symbols.items[interval]) != LAZY_DEAD) {
            return true;
        }
    }
    return false;
}

static bool run_is_dead(struct stream *stream, const struct stream_run *run) {
    if (stream->prepared) {
        return prepared_dfa_has_failed(stream->prepared, run->state);
    }
    return flush_held(stream, run) == LAZY_DEAD &&
           (run->held_count == 0 || !can_complete(stream, run));
}

bool stream_accepts(struct stream *stream) {
    const struct stream_place *place = &stream->place;
    return run_accepts(stream, &place->runs[0]) ||
           run_accepts(stream, &place->runs[place->count - 1]);
}

bool stream_is_dead(struct stream *stream) {
    const struct stream_place *place = &stream->place;
    return run_is_dead(stream, &place->runs[0]) &&
           run_is_dead(stream, &place->runs[place->count - 1]);
}

static bool run_has_matched(const struct stream *stream, const struct stream_run *run) {
    const struct prepared_dfa *prepared = stream->prepared;
    if (!prepared) {
        return run->state == lazy_matched(stream->lazy);
    }
    return prepared->settled[run->state] && prepared->dfa->verdicts[run->state] == VERDICT_ACCEPT;
}

bool stream_has_matched(const struct stream *stream) {
    const struct stream_place *place = &stream->place;
    return run_has_matched(stream, &place->runs[0]) ||
           run_has_matched(stream, &place->runs[place->count - 1]);
}

uint32_t stream_state_at(const struct stream *stream, const struct stream_place *place) {
    const struct stream_run *first = &place->runs[0];
    const struct stream_run *last = &place->runs[place->count - 1];
    if (!stream->prepared || last->skip > 0) {
        return NO_STATE;
    }
    const bool agree =
        first->state == last->state || prepared_dfa_has_failed(stream->prepared, first->state);
    return agree ? last->state : NO_STATE;
}

// Feeds the text, and takes it back if it kills the stream or if `keep` is false. Returns whether
// the stream survived.
static bool try_text(struct stream *stream, struct speculator *speculator, struct bytes text,
                     bool keep) {
    stream_place_copy(&stream->spare, &stream->place);
    stream_feed(stream, speculator, text, NULL);
    const bool alive = !stream_is_dead(stream);
    if (!alive || !keep) {
        stream_place_copy(&stream->place, &stream->spare);
    }
    return alive;
}

bool stream_would_survive(struct stream *stream, struct speculator *speculator, struct bytes text) {
    return try_text(stream, speculator, text, false);
}

size_t stream_find_fatal_byte(struct stream *stream, struct speculator *speculator,
                              struct bytes text) {
    struct span suspect = {0, text.size};
    while (suspect.end - suspect.start > 1) {
        const size_t middle = suspect.start + (suspect.end - suspect.start) / 2;
        const bool alive =
            try_text(stream, speculator, bytes_slice(text, suspect.start, middle), true);
        if (alive) {
            suspect.start = middle;
        } else {
            suspect.end = middle;
        }
    }
    return suspect.start;
}
