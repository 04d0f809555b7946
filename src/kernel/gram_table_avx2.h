// The inner loops of gram_table.h for AVX2.
#ifndef PDGREP_KERNEL_GRAM_TABLE_AVX2_H
#define PDGREP_KERNEL_GRAM_TABLE_AVX2_H

#include "base/bits.h"
#include "kernel/probes.h"

// Four grams must lie within 16 bytes, a half at a time.
#define LONGEST_AVX2_STRIDE 4
// The grams are taken in groups of this many.
#define AVX2_GRAMS 8

#define LOW_HALF_MULTIPLIER 0x9E3779B1U
#define HIGH_HALF_MULTIPLIER 0x85EBCA6BU

// The hash that vectors of 32-bit numbers can work out.
static inline uint32_t gram_hash_by_halves(uint64_t word, uint64_t ignored_bits) {
    word |= ignored_bits;
    return (uint32_t)word * LOW_HALF_MULTIPLIER + (uint32_t)(word >> 32) * HIGH_HALF_MULTIPLIER;
}

// A table of bytes, by the high bits of gram_hash_by_halves.
struct table_by_halves {
    const uint8_t *bytes;
    uint64_t ignored_bits;
    unsigned shift;
};

// Looks up the grams at every `stride`-th position, a whole number of groups of them. Reads up to
// 16 bytes past the last gram's start.
void look_up_grams_avx2(struct table_by_halves table, size_t stride, const uint8_t *grams,
                        size_t count, uint8_t *marks);

// Sets a word for each 64 bytes of the text, with a bit for each byte that may pass the probe.
// Returns how many bytes that covers.
size_t fill_bitmap_avx2(const struct probe *probe, struct bytes text, uint64_t *bitmap);

// The words of a bitmap are taken in groups of this many.
#define AVX2_WORDS 4

// Marks the positions at which a bitmap has each of a gram's places, in a whole number of groups of
// words. Reads one word more.
void mark_places_avx2(const uint64_t *bitmap, size_t words, uint8_t places, uint8_t *marks);

#endif
