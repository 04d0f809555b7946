#include "kernel/grams.h"

#include <stdlib.h>

// Shorter grams are so common in text that a longer stride is no gain.
#define SHORTEST_GRAM 5U
#define MANY_WINDOWS 1000
#define VERY_MANY_WINDOWS 30000

// The more windows, the more of the text's grams they have, and the longer a gram must be.
static uint32_t shortest_gram(size_t windows) {
    if (windows > VERY_MANY_WINDOWS) {
        return SHORTEST_GRAM + 2;
    }
    return windows > MANY_WINDOWS ? SHORTEST_GRAM + 1 : SHORTEST_GRAM;
}

void grams_init(struct grams *grams, size_t windows, uint32_t width, uint8_t ignored_bits) {
    const uint32_t shortest = MIN(width, shortest_gram(windows));
    const uint32_t stride = MIN(width - shortest + 1, 8);
    const uint32_t gram = MIN(width - stride + 1, 8);
    const unsigned most_slot_bits = windows > VERY_MANY_WINDOWS ? 19 : 18;
    const unsigned slot_bits = index_bits(32 * windows * stride, 14, most_slot_bits);
    const unsigned window_bits = index_bits(64 * windows, 14, 23);
    *grams = (struct grams){.width = width,
                            .stride = stride,
                            .ignored_bits = ignored_bits * (UINT64_MAX / 0xFF),
                            .multiplier = 0x9E3779B97F4A7C15U << (64 - 8 * gram),
                            .first_shift = 64 - slot_bits,
                            .head_mask = width >= 8 ? UINT64_MAX : ((uint64_t)1 << 8 * width) - 1,
                            .second_shift = 64 - window_bits,
                            .offsets = allocate_zeroed((size_t)1 << slot_bits, 1),
                            .windows = allocate_zeroed((size_t)1 << (window_bits - 3), 1),
                            .marks = allocate_zeroed(marks_size(8 * (GRAM_SEGMENT_SIZE + 8)), 1)};
}

void grams_free(struct grams *grams) {
    free(grams->offsets);
    free(grams->windows);
    free(grams->marks);
    free(grams->passed.items);
}

// The multiplier's low zero bits push out the bytes past the gram, so they need no mask.
static size_t gram_slot(const struct grams *grams, const uint8_t *gram) {
    return (load_word(gram) | grams->ignored_bits) * grams->multiplier >> grams->first_shift;
}

// A gram is looked up at the last position that its window could start from, so the bit for the
// gram at offset K in the window is stride - 1 - K: the distance from the first such position.
void grams_add(struct grams *grams, const uint8_t *window) {
    for (uint32_t offset = 0; offset < grams->stride; offset++) {
        grams->offsets[gram_slot(grams, window + offset)] |=
            (uint8_t)(1U << (grams->stride - 1 - offset));
    }
    bits_set(grams->windows, grams_hash(grams, window) >> grams->second_shift);
}

// Writes a byte of marks for each `stride` positions, and returns how many.
SPECIALISED size_t mark_grams(const struct grams *shared, bool folds, const uint8_t *text,
                              size_t positions) {
    struct grams grams = *shared; // a copy that the stores below cannot alias
    grams.ignored_bits = folds ? grams.ignored_bits : 0;
    const size_t groups = (positions + grams.stride - 1) / grams.stride;
    const uint8_t *gram = text + grams.stride - 1;
#pragma GCC unroll 8
    for (size_t group = 0; group < groups; group++, gram += grams.stride) {
        grams.marks[group] = grams.offsets[gram_slot(&grams, gram)];
    }
    return groups;
}

// Turns the index of each gram's mark into a position, and writes a byte of marks that says whether
// a window may start there.
static void mark_windows(const struct grams *shared, const uint8_t *text) {
    const struct grams grams = *shared;
    for (size_t i = 0; i < grams.passed.count; i++) {
        const uint32_t position =
            grams.passed.items[i] / 8 * grams.stride + grams.passed.items[i] % 8;
        grams.passed.items[i] = position;
        grams.marks[i] =
            bits_test(grams.windows, grams_hash(&grams, text + position) >> grams.second_shift);
    }
}

void grams_find(struct grams *grams, const struct scans *scans, const uint8_t *text,
                size_t positions, struct u32_list *found) {
    const size_t groups = grams->ignored_bits ? mark_grams(grams, true, text, positions)
                                              : mark_grams(grams, false, text, positions);
    grams->passed.count = 0;
    scans->take_marks(grams->marks, 8 * groups, 0, &grams->passed);
    mark_windows(grams, text);
    found->count = 0;
    scans->take_marks(grams->marks, 8 * grams->passed.count, 0, found);
    for (size_t i = 0; i < found->count; i++) {
        found->items[i] = grams->passed.items[found->items[i] / 8];
    }
    while (found->count > 0 && found->items[found->count - 1] >= positions) {
        found->count--;
    }
}
