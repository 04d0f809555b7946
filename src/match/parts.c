#include "match/parts.h"

#include <stdlib.h>

static bool is_in_bytes(unsigned traits, const struct syntax_options *options) {
    const bool looks_at_words =
        traits & TRAIT_WORD_ANCHOR || (options->whole_words && !options->whole_lines);
    return traits & TRAIT_SPLITS_CHARACTERS && !looks_at_words && !options->multiline;
}

bool parts_need_bytes(struct bytes traits, const struct syntax_options *options) {
    for (size_t i = 0; i < traits.size; i++) {
        if (is_in_bytes(traits.data[i], options)) {
            return true;
        }
    }
    return false;
}

// The flags of a kind on which the patterns cannot agree. A pattern that does not look at words
// selects the same lines whether it is matched by bytes or by characters.
static unsigned disputed_flags(struct bytes traits, const struct syntax_options *options) {
    size_t irregular = 0;
    bool any_word_anchor = false;
    for (size_t i = 0; i < traits.size; i++) {
        if (traits.data[i] & TRAIT_IRREGULAR) {
            irregular++;
        }
        any_word_anchor |= (traits.data[i] & TRAIT_WORD_ANCHOR) != 0;
    }
    unsigned flags = 0;
    if (irregular > 0 && irregular < traits.size) {
        flags |= PART_IRREGULAR;
    }
    if (any_word_anchor && parts_need_bytes(traits, options)) {
        flags |= PART_IN_BYTES;
    }
    return flags;
}

static unsigned kind_of(unsigned traits, const struct syntax_options *options) {
    return (traits & TRAIT_IRREGULAR ? PART_IRREGULAR : 0U) |
           (is_in_bytes(traits, options) ? PART_IN_BYTES : 0U);
}

bool parts_sort(struct pattern_list patterns, struct bytes traits,
                const struct syntax_options *options, struct part_patterns parts[MOST_PARTS]) {
    const unsigned disputed = disputed_flags(traits, options);
    if (disputed == 0) {
        return false;
    }
    for (size_t i = 0; i < patterns.count; i++) {
        struct part_patterns *part = &parts[kind_of(traits.data[i], options) & disputed];
        VECTOR_PUSH(&part->texts, patterns.items[i]);
        u32_push(&part->places, (uint32_t)i);
    }
    return true;
}

void part_patterns_free(struct part_patterns *part) {
    free(part->texts.items);
    free(part->places.items);
}
