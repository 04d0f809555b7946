#include "match/lines/hash_filter.h"

#include <stdlib.h>

#define CASE_BIT 0x20
#define NOT_LITERAL (-1)

// The set's one byte, leaving the case bit aside; or NOT_LITERAL.
static int literal_of(const struct byte_set *set) {
    const unsigned size = byte_set_size(set);
    for (int byte = 0; byte < 256 && size <= 2; byte++) {
        if (bits_test(set->words, (size_t)byte)) {
            const bool is_literal = size == 1 || bits_test(set->words, (size_t)byte ^ CASE_BIT);
            return is_literal ? byte : NOT_LITERAL;
        }
    }
    return NOT_LITERAL;
}

// The longest part of the factor that is literal.
static struct span literal_part(struct u32_view factor, const int *literals) {
    struct span best = {0, 0};
    for (size_t start = 0, end = 1; end <= factor.count; end++) {
        if (literals[factor.items[end - 1]] == NOT_LITERAL) {
            start = end;
        } else if (end - start > best.end - best.start) {
            best = (struct span){start, end};
        }
    }
    return best;
}

static void add_factor(struct hash_filter *filter, uint32_t index, struct u32_view factor,
                       const int *literals) {
    const size_t anchor = literal_part(factor, literals).start;
    uint8_t window[GRAM_OVERHANG] = {0};
    for (size_t i = 0; i < filter->grams.width; i++) {
        window[i] = (uint8_t)literals[factor.items[anchor + i]];
    }
    grams_add(&filter->grams, window);
    const uint64_t hash = grams_hash(&filter->grams, window);
    uint32_t *first = &filter->first_in[hash >> filter->shift];
    filter->entries[index] = (struct gram_entry){
        .next = *first, .check = (uint32_t)(hash >> 16), .anchor = (uint32_t)anchor};
    *first = index + 1;
}

bool hash_filter_init(struct hash_filter *filter, const struct factors *factors) {
    const size_t count = factors_count(factors);
    int *literals = allocate(factors->sets.count, sizeof *literals);
    bool folds = false;
    for (size_t i = 0; i < factors->sets.count; i++) {
        literals[i] = literal_of(&factors->sets.items[i]);
        folds |= literals[i] != NOT_LITERAL && byte_set_size(&factors->sets.items[i]) == 2;
    }
    size_t width = WIDEST_WINDOW;
    for (size_t i = 0; i < count; i++) {
        const struct span part = literal_part(strings_get(&factors->strings, i), literals);
        width = MIN(width, part.end - part.start);
    }
    if (width > 0) {
        grams_init(&filter->grams, count, (uint32_t)width, folds ? CASE_BIT : 0);
        filter->shift = (unsigned)__builtin_clzll(2 * count);
        filter->first_in = allocate_zeroed((size_t)1 << (64 - filter->shift), sizeof(uint32_t));
        filter->entries = allocate(count, sizeof *filter->entries);
        for (uint32_t i = 0; i < count; i++) {
            add_factor(filter, i, strings_get(&factors->strings, i), literals);
        }
    }
    free(literals);
    return width > 0;
}

void hash_filter_free(struct hash_filter *filter) {
    grams_free(&filter->grams);
    free(filter->first_in);
    free(filter->entries);
}

bool hash_filter_confirms(const struct hash_filter *filter, const struct factors *factors,
                          struct bytes text, size_t position, const uint8_t *window,
                          size_t *compared) {
    const uint64_t hash = grams_hash(&filter->grams, window);
    for (uint32_t link = filter->first_in[hash >> filter->shift]; link != 0;
         link = filter->entries[link - 1].next) {
        const struct gram_entry *entry = &filter->entries[link - 1];
        ++*compared;
        if (entry->check == (uint32_t)(hash >> 16) &&
            factor_is_at(factors, link - 1, text, position - entry->anchor)) {
            return true;
        }
    }
    return false;
}

void hash_filter_prefetch(const struct hash_filter *filter, const struct factors *factors,
                          const uint8_t *text, struct u32_view positions) {
    for (size_t i = 0; i < positions.count; i++) {
        const uint64_t hash = grams_hash(&filter->grams, text + positions.items[i]);
        const uint32_t link = filter->first_in[hash >> filter->shift];
        const uint32_t index = link - (link != 0); // an empty slot gives factor 0, without a branch
        __builtin_prefetch(&filter->entries[index]);
        __builtin_prefetch(factors->strings.items.items + factors->strings.ends.items[index] - 1);
    }
}
