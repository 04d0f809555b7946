// A lane starts with the byte before it, so that its initial state can be compared with the final
// one of the lane before.
#include "match/stream/bit_stream.h"

#include <stdlib.h>

void bit_stream_free(struct bit_stream *stream) {
    free(stream->marks.items);
    free(stream->subset.items);
    free(stream->model.items);
}

// The lane's state after the byte at an offset, if the state before it is guessed.
static struct positions guess_at(struct bit_stream *stream, struct bytes text, size_t offset) {
    struct lazy *lazy = stream->lazy;
    const struct bytes before = bytes_slice(text, offset - MIN(offset, stream->warm_up), offset);
    const lazy_state guess = lazy_guess(lazy, u32_all(&stream->model), before);
    return lane_nfa_enter(stream->nfa, &lazy->stepper, lazy_subset(lazy, guess), text.data[offset]);
}

static bool has_marks(const struct bit_table *table, const struct positions *initial,
                      const uint8_t *marks, size_t length) {
    uint64_t any = initial->words[table->words - 1] & table->marked;
    for (size_t i = 0; i < bits_words(length); i++) {
        any |= load_word(marks + i * WORD_BYTES);
    }
    return any != 0;
}

size_t bit_stream_run(struct bit_stream *stream, lazy_state *state, struct bytes text) {
    const struct bit_table *table = &stream->nfa->table;
    struct lazy *lazy = stream->lazy;
    struct bit_lanes lanes = {.length = (text.size - 1) / BIT_LANES};
    const size_t lane_marks_size = bits_words(lanes.length) * WORD_BYTES;
    VECTOR_RESERVE(&stream->marks, BIT_LANES * lane_marks_size);
    stream->model.count = 0;
    u32_append(&stream->model, lazy_subset(lazy, *state));
    struct positions initial[BIT_LANES];
    for (size_t lane = 0; lane < BIT_LANES; lane++) {
        initial[lane] = lanes.states[lane] = guess_at(stream, text, lane * lanes.length);
        lanes.texts[lane] = text.data + lane * lanes.length + 1;
        lanes.marks[lane] = stream->marks.items + lane * lane_marks_size;
    }
    bit_lanes_run(table, &lanes, stream->simd);

    size_t right = 1;
    while (right < BIT_LANES &&
           memcmp(&initial[right], &lanes.states[right - 1], sizeof *initial) == 0) {
        right++;
    }
    bool has_matched = false;
    for (size_t lane = 0; lane < right; lane++) {
        has_matched |= has_marks(table, &initial[lane], lanes.marks[lane], lanes.length);
    }
    const size_t last = right * lanes.length;
    lane_nfa_leave(stream->nfa, &lanes.states[right - 1], text.data[last], &stream->subset);
    lazy_make_room(lazy, LAZY_DEAD);
    *state = has_matched ? lazy_matched(lazy) : lazy_state_of(lazy, u32_all(&stream->subset));
    return last + 1;
}
