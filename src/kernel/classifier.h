// Maps bytes to their classes with shuffles, which look up only 16 entries. Private to this layer.
//
// Lay the 256 bytes out in a square, by high and low nibble. Real classes are a few rectangles in
// it: some rows times some columns. Give each rectangle a bit, and a byte's rectangle is the AND of
// one lookup for each nibble. Four such bits index a third lookup, which gives the value.
#ifndef PDGREP_KERNEL_CLASSIFIER_H
#define PDGREP_KERNEL_CLASSIFIER_H

#include "base/bytes.h"
#include "kernel/simd.h"

#define RECTANGLES_PER_GROUP 4

// A byte's value is `usual`, exclusive-or by_rectangle[by_low[..] & by_high[..]] of each group.
struct classifier {
    struct rectangles {
        uint8_t by_low[16];
        uint8_t by_high[16];
        uint8_t by_rectangle[16];
    } groups[256 / RECTANGLES_PER_GROUP];
    size_t count;
    uint8_t usual;
};

// Makes the classifier that gives each byte its entry in `values`.
void classifier_init(struct classifier *classifier, const uint8_t values[256]);

#ifdef __x86_64__

#include <immintrin.h>

// The vectors that are classified together, to share the loads of the groups.
#define CLASSIFIED_VECTORS 4

TARGET_AVX2 SPECIALISED __m256i broadcast_row(const uint8_t row[16]) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)row));
}

// Replaces each byte by its value.
TARGET_AVX2 SPECIALISED void classify(const struct classifier *classifier,
                                      __m256i vectors[CLASSIFIED_VECTORS]) {
    __m256i low[CLASSIFIED_VECTORS];
    __m256i high[CLASSIFIED_VECTORS];
    __m256i values[CLASSIFIED_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
        low[i] = _mm256_and_si256(vectors[i], _mm256_set1_epi8(0xF));
        high[i] = _mm256_and_si256(_mm256_srli_epi16(vectors[i], 4), _mm256_set1_epi8(0xF));
        values[i] = _mm256_set1_epi8((char)classifier->usual);
    }
    const struct rectangles *end = classifier->groups + classifier->count;
    for (const struct rectangles *group = classifier->groups; group < end; group++) {
        const __m256i by_low = broadcast_row(group->by_low);
        const __m256i by_high = broadcast_row(group->by_high);
        const __m256i by_rectangle = broadcast_row(group->by_rectangle);
#pragma GCC unroll 4
        for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
            const __m256i bit = _mm256_and_si256(_mm256_shuffle_epi8(by_low, low[i]),
                                                 _mm256_shuffle_epi8(by_high, high[i]));
            values[i] = _mm256_xor_si256(values[i], _mm256_shuffle_epi8(by_rectangle, bit));
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
        vectors[i] = values[i];
    }
}

#endif

#endif
