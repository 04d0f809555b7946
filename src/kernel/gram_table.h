// Finds the positions of a text where any of many keys may start.
//
// A gram is some of the eight bytes at a position, with or without gaps. Only every `stride`-th
// position is looked at, so each key has that many grams, at its shifts 0, 1, 2 and so on: one of
// them must fall on such a position. A table of bytes says at which shifts some key has a gram.
// Each start that it gives is checked against a table of bits, by the key's head: all that its
// grams cover of its first eight bytes. Neither loop has a branch that depends on the text.
//
// grams.h does the same for windows that are all literal, and of one width.
#ifndef PDGREP_KERNEL_GRAM_TABLE_H
#define PDGREP_KERNEL_GRAM_TABLE_H

#include "kernel/scan.h"

#define LONGEST_STRIDE 8
// Grams ignore this bit, which sets a small letter apart from its capital.
#define CASE_BIT 0x20
// The bytes that may be read past the end of a text.
#define GRAM_TABLE_OVERHANG ((size_t)3 * WORD_BYTES)

struct gram_shape {
    uint8_t places; // a bit for each byte at a position that is in the gram; the first always is
    uint8_t stride;
};

// The places of a key that some gram covers.
static inline uint32_t gram_shape_covers(struct gram_shape shape) {
    uint32_t places = 0;
    for (unsigned shift = 0; shift < shape.stride; shift++) {
        places |= (uint32_t)shape.places << shift;
    }
    return places;
}

// The length of a key that fills all its grams.
static inline uint32_t gram_shape_reach(struct gram_shape shape) {
    return 32 - (uint32_t)__builtin_clz(shape.places) + shape.stride - 1;
}

static inline uint8_t gram_shape_head(struct gram_shape shape) {
    return (uint8_t)gram_shape_covers(shape);
}

// The bits of a word that a gram or a head with these places does not look at.
uint64_t gram_ignored_bits(uint8_t places);

// The high bits of a hash are the best.
static inline uint64_t gram_hash(uint64_t word, uint64_t ignored_bits) {
    return (word | ignored_bits) * 0x9E3779B97F4A7C15U;
}

struct gram_table {
    struct gram_shape shape;
    uint64_t ignored_in_gram;
    uint64_t ignored_in_head;
    bool hashes_by_halves; // its grams are hashed for gram_table_avx2.h
    unsigned gram_shift;   // turns a hash into an index of `shifts`
    unsigned head_shift;   // turns a hash into an index of `heads`
    uint8_t *shifts;
    uint64_t *heads;
};

// An empty table with room for so many grams and heads, for a search with these instructions.
void gram_table_init(struct gram_table *table, struct gram_shape shape, enum simd simd,
                     size_t grams, size_t heads);
void gram_table_free(struct gram_table *table);

// The hash of the head that is in a word. Its multiplier is not gram_hash's, so that the two seldom
// collide on the same words.
static inline uint64_t gram_table_head_hash(const struct gram_table *table, uint64_t word) {
    return (word | table->ignored_in_head) * 0xD6E8FEB86659FD93U;
}

// Adds the gram that a key has at a shift.
void gram_table_add_gram(struct gram_table *table, uint64_t word, unsigned shift);

static inline void gram_table_add_head(struct gram_table *table, uint64_t word) {
    bits_set(table->heads, gram_table_head_hash(table, word) >> table->head_shift);
}

// The bytes of scratch space for a text of this size.
static inline size_t gram_marks_size(size_t size) {
    return marks_size(8 * size);
}

// Replaces the list by the positions where a key may start, in order. The marks are scratch space,
// all clear before and after.
void gram_table_find(const struct gram_table *table, const struct scans *scans, struct bytes text,
                     uint8_t *marks, struct u32_list *found);

// Where keys are made of a few bytes only, such as digits, most positions need no hash: the text
// lacks those bytes at the gram's places.

// A bitmap starts with a word for the positions before the text.
#define BITMAP_LEAD 64

// The words of a bitmap for a text of this size.
static inline size_t gram_bitmap_words(size_t size) {
    return bits_words(size + GRAM_TABLE_OVERHANG) + 3;
}

// Fills a bitmap of the text's bytes that may pass one probe.
void gram_bitmap_fill(uint64_t *bitmap, const struct scans *scans, const struct probes *probe,
                      struct bytes text);

// As gram_table_find, for a stride of one, and a bitmap that has every byte of every gram. Returns
// false if the bitmap left so many positions that gram_table_find would have been faster.
bool gram_table_find_by_bitmap(const struct gram_table *table, const struct scans *scans,
                               struct bytes text, const uint64_t *bitmap, uint8_t *marks,
                               struct u32_list *found);

#endif
