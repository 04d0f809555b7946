// Finds where any of many literal windows may stand, by hashing.
//
// Every window is `width` bytes long. Only each `stride`-th position of the text is looked at: one
// of a window's first `stride` grams must fall on such a position, so all of those are in the first
// table. What passes is checked against a second table, of whole windows. Neither loop has a branch
// or a store address that depends on the text: each only writes marks, which are listed afterwards.
#ifndef PDGREP_KERNEL_GRAMS_H
#define PDGREP_KERNEL_GRAMS_H

#include "kernel/scan.h"

#define WIDEST_WINDOW 16
// The most positions that one call looks at.
#define GRAM_SEGMENT_SIZE (16 * KIB)

struct grams {
    uint32_t width;
    uint32_t stride;
    uint64_t ignored_bits; // of every byte
    uint64_t multiplier;
    uint64_t head_mask;
    unsigned first_shift;
    unsigned second_shift;
    uint8_t *offsets;       // by a gram's hash: a bit for each offset in a window that it has
    uint64_t *windows;      // a bit for each window's hash
    uint8_t *marks;         // scratch space, all clear between calls
    struct u32_list passed; // scratch space: the positions that pass the first table
};

// For so many windows. Bytes that differ only in `ignored_bits` count as equal.
void grams_init(struct grams *grams, size_t windows, uint32_t width, uint8_t ignored_bits);
void grams_free(struct grams *grams);

// Adds a window to both tables. Reads WIDEST_WINDOW bytes, whatever the width.
void grams_add(struct grams *grams, const uint8_t *window);

// The hash of a whole window. Reads up to WIDEST_WINDOW bytes, whatever the width.
static inline uint64_t grams_hash(const struct grams *grams, const uint8_t *window) {
    const uint64_t head = (load_word(window) | grams->ignored_bits) & grams->head_mask;
    const uint64_t tail =
        (load_word(window + MAX(grams->width, 8) - 8) | grams->ignored_bits) & grams->head_mask;
    return (head * 0x9E3779B97F4A7C15U >> 7 ^ tail) * 0xD6E8FEB86659FD93U;
}

// Replaces the list by the positions below `positions` (at most GRAM_SEGMENT_SIZE) where a window
// may start, in order. Reads 2 * WIDEST_WINDOW bytes past them.
void grams_find(struct grams *grams, const struct scans *scans, const uint8_t *text,
                size_t positions, struct u32_list *found);

#endif
