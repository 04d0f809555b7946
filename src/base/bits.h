// Bit sets kept in arrays of 64-bit words.
#ifndef PDGREP_BASE_BITS_H
#define PDGREP_BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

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

// Eight bytes at any alignment, the first in the lowest bits.
static inline uint64_t load_word(const uint8_t *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

#endif
