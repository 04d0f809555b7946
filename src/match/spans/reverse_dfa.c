#include "match/spans/reverse_dfa.h"

#include "automata/minimize.h"

#include <stdlib.h>

// A copy of this size stays in the cache, and gives each of 64 lanes an odd number of cache lines.
#define COPY_SIZE (132 * KIB)

// Renumbers the states so that the accepting ones come last, and returns the first of those.
static uint32_t accepting_last(struct dfa **dfa) {
    const struct dfa *old = *dfa;
    struct dfa *sorted = dfa_new(old->states, old->width);
    uint32_t *numbers = allocate(old->states, sizeof *numbers);
    uint32_t low = 0;
    uint32_t high = old->states;
    for (uint32_t state = 0; state < old->states; state++) {
        if (old->verdicts[state] == VERDICT_ACCEPT) {
            numbers[state] = --high;
        } else {
            numbers[state] = low++;
        }
    }
    for (uint32_t state = 0; state < old->states; state++) {
        for (uint32_t column = 0; column < old->width; column++) {
            sorted->next[(size_t)numbers[state] * old->width + column] =
                numbers[dfa_next(old, state, column)];
        }
    }
    sorted->start = numbers[old->start];
    free(numbers);
    dfa_free(*dfa);
    *dfa = sorted;
    return high;
}

struct reverse_dfa *reverse_dfa_new(const struct plan *plan, struct budget budget) {
    const struct alphabet *alphabet = plan->pattern->alphabet;
    struct dfa *dfa = alphabet->size <= 256 ? dfa_of_marks(plan->pattern->starts, budget) : NULL;
    if (!dfa) {
        return NULL;
    }
    dfa = dfa_minimize(dfa);
    const uint32_t first_marked = accepting_last(&dfa);
    for (size_t byte = 0; byte < 256; byte++) {
        dfa->class_of[byte] = (uint8_t)alphabet->of_code[byte];
    }
    dfa_merge_classes(dfa);
    struct reverse_dfa *starts = NEW(struct reverse_dfa);

    starts->lanes = line_dfa_of_marks(dfa, first_marked, plan);
    return starts;
}

void reverse_dfa_free(struct reverse_dfa *starts) {
    if (starts) {
        line_dfa_free(starts->lanes);
        free(starts->mark_space.marks);
        free(starts->reversed.items);
        free(starts->pieces.items);
        free(starts->marks.items);
        free(starts);
    }
}

static void add_reversed(struct buffer *buffer, struct bytes text) {
    VECTOR_RESERVE(buffer, text.size);
    uint8_t *out = buffer->items + buffer->count;
    size_t left = text.size;
    for (uint64_t word = 0; left >= sizeof word; left -= sizeof word, out += sizeof word) {
        memcpy(&word, text.data + left - sizeof word, sizeof word);
        word = __builtin_bswap64(word);
        memcpy(out, &word, sizeof word);
    }
    while (left > 0) {
        *out++ = text.data[--left];
    }
    buffer->count += text.size;
}

// Runs the pieces that have been copied, and empties the copy. Returns the state after them.
static uint32_t run_copy(struct reverse_dfa *starts, uint32_t state, uint64_t *bits) {
    starts->marks.count = 0;
    state = line_dfa_run(starts->lanes, &starts->mark_space, state, buffer_bytes(&starts->reversed),
                         0, &starts->marks);
    const struct span *piece = starts->pieces.items;
    size_t piece_start = 0; // in the copy
    for (size_t i = 0; i < starts->marks.count; i++) {
        const size_t mark = starts->marks.items[i];
        for (; mark - piece_start >= piece->end - piece->start; piece++) {
            piece_start += piece->end - piece->start;
        }
        bits_set(bits, piece->end - 1 - (mark - piece_start));
    }
    starts->reversed.count = 0;
    starts->pieces.count = 0;
    return state;
}

// A match is noticed one symbol late. So a piece is a span of positions, and what is copied for
// each is the byte before it; before the start of the block, that is a terminator.
static void copy_piece(struct reverse_dfa *starts, struct bytes text, struct span piece) {
    VECTOR_PUSH(&starts->pieces, piece);
    if (piece.start > 0) {
        add_reversed(&starts->reversed, bytes_slice(text, piece.start - 1, piece.end - 1));
    } else {
        add_reversed(&starts->reversed, bytes_slice(text, 0, piece.end - 1));
        buffer_add_byte(&starts->reversed, (uint8_t)starts->lanes->terminator);
    }
}

void reverse_dfa_run(struct reverse_dfa *starts, struct bytes block, const struct spans *lines,
                     uint64_t *bits) {
    uint32_t state = line_dfa_start(starts->lanes);
    for (size_t i = lines->count; i-- > 0;) {
        for (struct span left = lines->items[i]; left.start < left.end;) {
            const size_t size = MIN(left.end - left.start, COPY_SIZE - starts->reversed.count);
            copy_piece(starts, block, (struct span){left.end - size, left.end});
            left.end -= size;
            if (starts->reversed.count == COPY_SIZE) {
                state = run_copy(starts, state, bits);
            }
        }
    }
    run_copy(starts, state, bits);
}
