// Finds any number of literal factors, in any ASCII case, by hashing a window of each.
#ifndef PDGREP_MATCH_LINES_HASH_FILTER_H
#define PDGREP_MATCH_LINES_HASH_FILTER_H

#include "automata/factors.h"
#include "kernel/grams.h"

// Bytes past a segment of positions that finding and confirming may read.
#define GRAM_OVERHANG ((size_t)2 * WIDEST_WINDOW)

struct hash_filter {
    struct grams grams;
    unsigned shift;     // turns a window's hash into a slot
    uint32_t *first_in; // by slot: one more than the index of a factor, or zero
    struct gram_entry {
        uint32_t next;   // one more than the index of the slot's next factor, or zero
        uint32_t check;  // more bits of the hash
        uint32_t anchor; // the window's offset in the factor
    } * entries;         // by factor
};

// Returns false if some factor has no literal part.
bool hash_filter_init(struct hash_filter *filter, const struct factors *factors);
void hash_filter_free(struct hash_filter *filter);

// Fetches what confirming these positions will need. A large list does not fit in the cache, and
// the misses overlap only in a loop without branches.
void hash_filter_prefetch(const struct hash_filter *filter, const struct factors *factors,
                          const uint8_t *text, struct u32_view positions);

// Whether a factor really has its window at a position. `window` is a padded copy of the text
// there, or the text itself. Adds the number of factors that it compared to *compared.
bool hash_filter_confirms(const struct hash_filter *filter, const struct factors *factors,
                          struct bytes text, size_t position, const uint8_t *window,
                          size_t *compared);

#endif
