// The factors of motifs, as strings of letter sets. They do not tell capitals from small letters.
// Letter bitmaps and k-mer tables both search for them.
#ifndef PDGREP_MATCH_MOTIF_LETTER_FACTORS_H
#define PDGREP_MATCH_MOTIF_LETTER_FACTORS_H

#include "kernel/letter_bitmaps.h"
#include "match/motif/plain_pattern.h"
#include "syntax/tree.h"

struct letter_factor {
    size_t first_set;
    uint32_t length; // from 1 to BITMAP_REACH
    uint32_t motif;
};

// Ordered by motif. Every match of a motif has one of its factors, if it has any.
struct letter_factors {
    VECTOR_OF(struct letter_factor);
    struct u32_list sets; // bit 0 is the letter A
};

void letter_factors_free(struct letter_factors *factors);

static inline struct u32_view letter_factor_sets(const struct letter_factors *factors,
                                                 size_t index) {
    const struct letter_factor *factor = &factors->items[index];
    return (struct u32_view){factors->sets.items + factor->first_set, factor->length};
}

// Adds the factor with which every match starts, if it is worth a search.
void letter_factors_add_plain(struct letter_factors *factors, uint32_t motif,
                              const struct plain_pattern *plain);
// Adds the factors of a tree, if all are worth a search. Returns how many characters of a match
// are sure to lie at or after the start of its factor.
uint32_t letter_factors_add_tree(struct letter_factors *factors, uint32_t motif,
                                 const struct tree *tree, node_id root, bool keeps_case);

// Adds a factor to a program for the letter bitmaps.
void letter_factor_compile(struct u32_view sets, struct letter_program *program);

// Whether a factor starts here. The text is letters, with a newline after each sequence.
static inline bool letter_factor_is_at(struct u32_view sets, const uint8_t *text) {
    for (size_t i = 0; i < sets.count; i++) {
        if (text[i] == '\n' || !(sets.items[i] >> (text[i] - 'A') % ('a' - 'A') & 1)) {
            return false;
        }
    }
    return true;
}

#endif
