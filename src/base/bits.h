// Bit sets kept in arrays of 64-bit words.
#ifndef PDGREP_BASE_BITS_H
#define PDGREP_BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define WORD_BYTES 8
#define IN_EVERY_BYTE(byte) ((uint64_t)(byte) * (UINT64_MAX / 0xFF))

struct byte_set {
    uint64_t words[4];
};

// How many words it takes to hold `count` bits.
static inline size_t bits_words(size_t count) {
    return (count + 63) / 64;
}

static inline bool bits_test(const uint64_t *words, size_t index) {
    return words[index / 64] >> (index % 64) & 1;
}

static inline void bits_set(uint64_t *words, size_t index) {
    words[index / 64] |= (uint64_t)1 << (index % 64);
}

static inline void bits_clear(uint64_t *words, size_t index) {
    words[index / 64] &= ~((uint64_t)1 << (index % 64));
}

static inline unsigned bits_count(uint64_t word) {
    return (unsigned)__builtin_popcountll(word);
}

// Removes the lowest bit of a word that has one, and returns its index.
static inline unsigned bits_pop(uint64_t *word) {
    const unsigned index = (unsigned)__builtin_ctzll(*word);
    *word &= *word - 1;
    return index;
}

static inline unsigned byte_set_size(const struct byte_set *set) {
    return bits_count(set->words[0]) + bits_count(set->words[1]) + bits_count(set->words[2]) +
           bits_count(set->words[3]);
}

// Adds the other set's bytes to the set.
static inline void byte_set_unite(struct byte_set *set, const struct byte_set *other) {
    for (size_t i = 0; i < 4; i++) {
        set->words[i] |= other->words[i];
    }
}

// The bits of an index into about `wanted` slots, within the limits.
static inline unsigned index_bits(size_t wanted, unsigned least, unsigned most) {
    unsigned bits = least;
    while (bits < most && (size_t)1 << bits < wanted) {
        bits++;
    }
    return bits;
}

// The mask of a word's first `count` bytes, or of all if `count` is more.
static inline uint64_t first_bytes(size_t count) {
    return count >= WORD_BYTES ? UINT64_MAX : ((uint64_t)1 << 8 * count) - 1;
}

// Eight bytes at any alignment, the first in the lowest bits.
static inline uint64_t load_word(const uint8_t *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

static inline void store_word(uint8_t *bytes, uint64_t word) {
    word = load_word((const uint8_t *)&word);
    memcpy(bytes, &word, sizeof word);
}

#endif
