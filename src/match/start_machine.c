#include "match/start_machine.h"

#include "automata/minimize.h"

#include <stdlib.h>

// Renumbers the states so that the accepting ones come last, and returns the first of those.
static uint32_t accepting_last(struct dfa **dfa) {
    const struct dfa *old = *dfa;
    struct dfa *sorted = dfa_new(old->states, old->width);
    uint32_t *numbers = allocate(old->states, sizeof *numbers);
    uint32_t low = 0;
    uint32_t high = old->states;
    for (uint32_t state = 0; state < old->states; state++) {
        numbers[state] = old->verdicts[state] == VERDICT_ACCEPT ? --high : low++;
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

struct start_machine *start_machine_new(const struct plan *plan, struct budget budget) {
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
    struct start_machine *starts = NEW(struct start_machine);
    starts->alphabet = alphabet;
    starts->lanes = line_machine_of_marks(dfa, first_marked, plan);
    return starts;
}

void start_machine_free(struct start_machine *starts) {
    if (starts) {
        line_machine_free(starts->lanes);
        free(starts->reversed.items);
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

bool start_machine_run(struct start_machine *starts, struct block block, const struct spans *runs,
                       uint64_t *bits) {
    struct buffer *reversed = &starts->reversed;
    if (starts->alphabet->decodes && !block.is_ascii) {
        return false;
    }
    // Each line's terminator moves from its end to its start, so that it still comes last.
    reversed->count = 0;
    for (size_t i = runs->count; i-- > 0;) {
        add_reversed(reversed,
                     bytes_slice(block.text, runs->items[i].start, runs->items[i].end - 1));
        buffer_add_byte(reversed, starts->lanes->terminator);
    }
    if (starts->alphabet->crlf != SYMBOL_END && memchr(reversed->items, '\r', reversed->count)) {
        return false;
    }
    starts->marks.count = 0;
    line_machine_run(starts->lanes, buffer_bytes(reversed), 0, &starts->marks);
    // A match is noticed one symbol late, so a mark is at the byte before its start.
    const struct span *run = &runs->items[runs->count - 1];
    size_t run_start = 0; // in the copy
    for (size_t i = 0; i < starts->marks.count; i++) {
        const size_t mark = starts->marks.items[i];
        for (; mark - run_start >= run->end - run->start; run--) {
            run_start += run->end - run->start;
        }
        bits_set(bits, run->end - 1 - (mark - run_start));
    }
    return true;
}
