#include "kernel/gram_table.h"

#include "kernel/gram_table_avx2.h"

#include <stdlib.h>

// The table of bytes has this many for each key, or for each spelling of its grams at one shift.
// Its size is a power of two, from 16 KiB to 128 KiB; and up to 1 MiB if it would be crowded.
#define BYTES_PER_KEY 128
#define BYTES_PER_KEY_IF_CROWDED 16
#define FEWEST_GRAM_BITS 14
#define USUAL_GRAM_BITS 17
#define MOST_GRAM_BITS 20
#define BITS_PER_HEAD 64
#define FEWEST_HEAD_BITS 16
#define MOST_HEAD_BITS 26
// Listing and hashing a position takes about as long as looking up this many in a row.
#define LOOKUPS_PER_LISTED 4

uint64_t gram_ignored_bits(uint8_t places) {
    uint64_t ignored = IN_EVERY_BYTE(CASE_BIT);
    for (unsigned place = 0; place < WORD_BYTES; place++) {
        ignored |= places >> place & 1 ? 0 : (uint64_t)0xFF << 8 * place;
    }
    return ignored;
}

void gram_table_init(struct gram_table *table, struct gram_shape shape, enum simd simd,
                     size_t grams, size_t heads) {
    const unsigned usual_bits =
        index_bits(BYTES_PER_KEY * grams, FEWEST_GRAM_BITS, USUAL_GRAM_BITS);
    const unsigned gram_bits =
        index_bits(BYTES_PER_KEY_IF_CROWDED * grams / shape.stride, usual_bits, MOST_GRAM_BITS);
    const unsigned head_bits = index_bits(BITS_PER_HEAD * heads, FEWEST_HEAD_BITS, MOST_HEAD_BITS);
    *table = (struct gram_table){
        .shape = shape,
        .ignored_in_gram = gram_ignored_bits(shape.places),
        .ignored_in_head = gram_ignored_bits(gram_shape_head(shape)),
        .hashes_by_halves = simd_includes(simd, SIMD_AVX2) && shape.stride <= LONGEST_AVX2_STRIDE,
        .gram_shift = 64 - gram_bits,
        .head_shift = 64 - head_bits,
        .shifts = allocate_zeroed((size_t)1 << gram_bits, 1),
        .heads = allocate_zeroed(bits_words((size_t)1 << head_bits), sizeof(uint64_t))};
}

void gram_table_free(struct gram_table *table) {
    free(table->shifts);
    free(table->heads);
}

static size_t slot_of_gram(const struct gram_table *table, bool by_halves, uint64_t word) {
    const uint64_t hash = by_halves
                              ? (uint64_t)gram_hash_by_halves(word, table->ignored_in_gram) << 32
                              : gram_hash(word, table->ignored_in_gram);
    return hash >> table->gram_shift;
}

// A gram is looked up at the last position from which a key could start, so its bit is the distance
// from the first such position to the key.
void gram_table_add_gram(struct gram_table *table, uint64_t word, unsigned shift) {
    table->shifts[slot_of_gram(table, table->hashes_by_halves, word)] |=
        (uint8_t)(1U << (table->shape.stride - 1 - shift));
}

// Writes a byte of marks for each `stride` positions.
SPECIALISED void mark_starts(const struct gram_table *shared, bool by_halves, const uint8_t *grams,
                             struct span marked, uint8_t *marks) {
    const struct gram_table table = *shared; // a copy that the stores below cannot alias
#pragma GCC unroll 8
    for (size_t i = marked.start; i < marked.end; i++) {
        marks[i] =
            table
                .shifts[slot_of_gram(&table, by_halves, load_word(grams + i * table.shape.stride))];
    }
}

static void mark_starts_by_halves(const struct gram_table *table, const uint8_t *grams,
                                  size_t count, uint8_t *marks) {
    size_t done = 0;
#ifdef __x86_64__
    done = count - count % AVX2_GRAMS;
    const struct table_by_halves by_halves = {table->shifts, table->ignored_in_gram,
                                              table->gram_shift - 32};
    look_up_grams_avx2(by_halves, table->shape.stride, grams, done, marks);
#endif
    mark_starts(table, true, grams, (struct span){done, count}, marks);
}

static inline bool has_head(const struct gram_table *table, const uint8_t *position) {
    return bits_test(table->heads,
                     gram_table_head_hash(table, load_word(position)) >> table->head_shift);
}

// Turns the index of each mark into a position, and keeps those at which a head may stand. A byte
// of marks stands for `stride` positions.
SPECIALISED void keep_heads(const struct gram_table *shared, struct bytes text, uint32_t stride,
                            struct u32_list *found) {
    const struct gram_table table = *shared;
    uint32_t *items = found->items;
    size_t kept = 0;
    for (size_t i = 0, count = found->count; i < count; i++) {
        const uint32_t position = items[i] / 8 * stride + items[i] % 8;
        items[kept] = position;
        kept += has_head(&table, text.data + position);
    }
    while (kept > 0 && items[kept - 1] >= text.size) {
        kept--;
    }
    found->count = kept;
}

void gram_table_find(const struct gram_table *table, const struct scans *scans, struct bytes text,
                     uint8_t *marks, struct u32_list *found) {
    const size_t stride = table->shape.stride;
    const size_t count = (text.size + stride - 1) / stride;
    const uint8_t *grams = text.data + stride - 1;
    if (table->hashes_by_halves) {
        mark_starts_by_halves(table, grams, count, marks);
    } else {
        mark_starts(table, false, grams, (struct span){0, count}, marks);
    }
    found->count = 0;
    scans->take_marks(marks, 8 * count, 0, found);
    keep_heads(table, text, table->shape.stride, found);
}

void gram_bitmap_fill(uint64_t *bitmap, const struct scans *scans, const struct probes *probe,
                      struct bytes text) {
    memset(bitmap, 0, gram_bitmap_words(text.size) * sizeof *bitmap);
    text.size += WORD_BYTES;
    size_t end = 0;
#ifdef __x86_64__
    if (simd_includes(scans->simd, SIMD_AVX2)) {
        end = fill_bitmap_avx2(&probe->each[0], text, bitmap + BITMAP_LEAD / 64);
    }
#endif
    for (uint64_t window = scans->find(probe, text, &end); window;
         window = scans->find(probe, text, &end)) {
        const size_t start = BITMAP_LEAD + end - PROBE_WINDOW;
        bitmap[start / 64] |= window << start % 64;
        bitmap[start / 64 + 1] |= window >> 1 >> (63 - start % 64);
    }
}

// Marks the positions before `size` at which a bitmap has each of a gram's places.
static void mark_places(const uint64_t *bitmap, size_t size, uint8_t places, enum simd simd,
                        uint8_t *marks) {
    size_t done = 0;
#ifdef __x86_64__
    if (simd_includes(simd, SIMD_AVX2)) {
        done = size / 64 - size / 64 % AVX2_WORDS;
        mark_places_avx2(bitmap, done, places, marks);
    }
#else
    (void)simd;
#endif
    for (size_t i = done; 64 * i < size; i++) {
        uint64_t starts = bitmap[i] & UINT64_MAX >> (64 - MIN(size - 64 * i, 64));
        for (uint64_t others = places & ~1U; others;) {
            const unsigned place = bits_pop(&others);
            starts &= bitmap[i] >> place | bitmap[i + 1] << (64 - place);
        }
        store_word(marks + i * WORD_BYTES, starts);
    }
}

bool gram_table_find_by_bitmap(const struct gram_table *table, const struct scans *scans,
                               struct bytes text, const uint64_t *bitmap, uint8_t *marks,
                               struct u32_list *found) {
    mark_places(bitmap + BITMAP_LEAD / 64, text.size, table->shape.places, scans->simd, marks);
    found->count = 0;
    scans->take_marks(marks, text.size, 0, found);
    const bool are_few = found->count * LOOKUPS_PER_LISTED <= text.size;
    keep_heads(table, text, 8, found);
    return are_few;
}
