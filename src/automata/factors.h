// Factors: strings of which every match, or the text that its lookarounds read, must contain one.
// Prefilters search for them.
//
// A factor is a string of byte sets, so a literal, a literal in any case, and a run of classes such
// as [0-9a-f]{8}- are all factors.
#ifndef PDGREP_AUTOMATA_FACTORS_H
#define PDGREP_AUTOMATA_FACTORS_H

#include "automata/encoded_set.h"
#include "automata/frequencies.h"
#include "syntax/tree.h"

// Strings of numbers, end to end.
struct strings {
    struct u32_list items;
    struct u32_list ends;
};

static inline struct u32_view strings_get(const struct strings *strings, size_t index) {
    const uint32_t start = index > 0 ? strings->ends.items[index - 1] : 0;
    return (struct u32_view){strings->items.items + start, strings->ends.items[index] - start};
}

struct factors {
    struct strings strings; // of indexes into `sets`; none is empty
    struct {
        VECTOR_OF(struct byte_set);
    } sets;
    bool exact; // each occurrence of a factor is a match
    // A match may also lack a factor if it has a stray (see encoded_set.h), which starts with a
    // byte from each of these sets.
    struct byte_set stray_bytes[2];
};

enum factor_place {
    FACTORS_ANYWHERE,
    FACTORS_AT_START,   // of each match
    FACTORS_AFTER_START // any but those at the start
};

// The factors that seem rarest in text of these frequencies, or NULL if the pattern has none.
struct factors *factors_new(const struct tree *tree, node_id root, enum factor_place place,
                            int terminator, const struct frequencies *frequencies);
void factors_free(struct factors *factors);

static inline size_t factors_count(const struct factors *factors) {
    return factors->strings.ends.count;
}

// The lengths of the shortest factor and of the longest, in bytes.
size_t factors_shortest(const struct factors *factors);
size_t factors_longest(const struct factors *factors);

// Whether a factor stands at `start` in the text, which may be too short for it.
static inline bool factor_is_at(const struct factors *factors, size_t index, struct bytes text,
                                size_t start) {
    const struct u32_view factor = strings_get(&factors->strings, index);
    if (start > text.size || factor.count > text.size - start) {
        return false;
    }
    for (size_t i = 0; i < factor.count; i++) {
        if (!bits_test(factors->sets.items[factor.items[i]].words, text.data[start + i])) {
            return false;
        }
    }
    return true;
}

#endif
