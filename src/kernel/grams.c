#include "kernel/grams.h"

#include <stdlib.h>

// Shorter grams are so common in text that a longer stride is no gain.
#define SHORTEST_GRAM 5U

static uint64_t mask_of(uint32_t bytes) {
    return bytes >= 8 ? UINT64_MAX : ((uint64_t)1 << 8 * bytes) - 1;
}

// The shift that turns a hash into an index of about `wanted` slots, within the limits.
static unsigned shift_for(size_t wanted, unsigned least_bits, unsigned most_bits) {
    unsigned bits = least_bits;
    while (bits < most_bits && (size_t)1 << bits < wanted) {
        bits++;
    }
    return 64 - bits;
}

void grams_init(struct grams *grams, size_t windows, uint32_t width, uint8_t ignored_bits) {
    // The more windows, the more of the text's grams they have, and the longer a gram must be.
    const uint32_t gram = MIN(width, SHORTEST_GRAM + (windows > 1000U) + (windows > 30000U));
    const uint32_t stride = MIN(width - gram + 1, 8);
    *grams =
        (struct grams){.width = width,
                       .stride = stride,
                       .ignored_bits = ignored_bits * (UINT64_MAX / 0xFF),
                       .gram_mask = mask_of(width - stride + 1),
                       .head_mask = mask_of(width),
                       .first_shift = shift_for(32 * windows * stride, 14, 18 + (windows > 30000U)),
                       .second_shift = shift_for(128 * windows, 14, 23)};
    grams->offsets = allocate_zeroed((size_t)1 << (64 - grams->first_shift), 1);
    grams->windows = allocate_zeroed((size_t)1 << (64 - grams->second_shift - 3), 1);
}

void grams_free(struct grams *grams) {
    free(grams->offsets);
    free(grams->windows);
}

static size_t gram_slot(const struct grams *grams, const uint8_t *gram) {
    return ((load_word(gram) | grams->ignored_bits) & grams->gram_mask) * 0x9E3779B97F4A7C15U >>
           grams->first_shift;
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

size_t grams_find(const struct grams *shared, const uint8_t *text, size_t positions,
                  uint32_t found[GRAM_STRETCH + 1]) {
    const struct grams grams = *shared; // a copy that the stores below cannot alias
    uint32_t groups[GRAM_STRETCH + 16]; // first position << 8 | the positions that passed
    size_t group_count = 0;
    const uint8_t *gram = text + grams.stride - 1;
#pragma GCC unroll 4
    for (uint32_t first = 0; first < positions; first += grams.stride) {
        const uint32_t passed = grams.offsets[gram_slot(&grams, gram + first)];
        groups[group_count] = first << 8 | passed;
        group_count += passed != 0;
    }
    size_t count = 0;
    // A group with more than one position goes round again, at the end of the queue.
    for (size_t i = 0; i < group_count; i++) {
        const uint32_t group = groups[i];
        const uint32_t position = (group >> 8) + (uint32_t)__builtin_ctz(group);
        groups[group_count] = group & (group - 1);
        group_count += (group & (group - 1) & 0xFF) != 0;
        found[count] = position;
        count +=
            bits_test(grams.windows, grams_hash(&grams, text + position) >> grams.second_shift) &
            (position < positions);
    }
    return u32_sort_unique(found, count);
}
