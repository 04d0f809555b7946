// Maps bytes to their classes as classifier.h does, at a cost that does not grow with the classes.
// Private to this layer.
//
// Each half of the 256 bytes is eight rows of 16. A shuffle gives zero for a negative index, so
// with a row's first byte subtracted, it reaches just the bytes of that row and of later ones. Each
// row holds how it differs from the one before, and a row that does not differ is left out.
#ifndef PDGREP_KERNEL_ROW_CLASSIFIER_H
#define PDGREP_KERNEL_ROW_CLASSIFIER_H

#include "kernel/classifier.h"

struct row_classifier {
    struct changed_rows {
        struct changed_row {
            uint8_t first[16]; // the row's first byte within its half, in every place
            uint8_t changes[16];
        } rows[8];
        size_t count;
    } halves[2];
    uint8_t usual; // the value before any change
};

// Makes the classifier that gives each byte its entry in `values`.
void row_classifier_init(struct row_classifier *classifier, const uint8_t values[256]);

#ifdef __x86_64__

// The bytes of the other half must be negative.
TARGET_AVX2 SPECIALISED void apply_rows(const struct changed_rows *half,
                                        const __m256i bytes[CLASSIFIED_VECTORS],
                                        __m256i values[CLASSIFIED_VECTORS]) {
    for (const struct changed_row *row = half->rows; row < half->rows + half->count; row++) {
        const __m256i first = broadcast_row(row->first);
        const __m256i changes = broadcast_row(row->changes);
#pragma GCC unroll 4
        for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
            const __m256i place = _mm256_subs_epi8(bytes[i], first);
            values[i] = _mm256_xor_si256(values[i], _mm256_shuffle_epi8(changes, place));
        }
    }
}

// Replaces each byte by its value.
TARGET_AVX2 SPECIALISED void classify_by_rows(const struct row_classifier *classifier,
                                              __m256i vectors[CLASSIFIED_VECTORS]) {
    __m256i bytes[CLASSIFIED_VECTORS];
    __m256i any = _mm256_setzero_si256();
#pragma GCC unroll 4
    for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
        bytes[i] = vectors[i];
        any = _mm256_or_si256(any, bytes[i]);
        vectors[i] = _mm256_set1_epi8((char)classifier->usual);
    }
    apply_rows(&classifier->halves[0], bytes, vectors);
    if (_mm256_movemask_epi8(any) != 0) {
#pragma GCC unroll 4
        for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
            bytes[i] = _mm256_xor_si256(bytes[i], _mm256_set1_epi8(INT8_MIN));
        }
        apply_rows(&classifier->halves[1], bytes, vectors);
    }
}

#endif

#endif
