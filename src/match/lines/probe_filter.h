// Finds a few factors by testing their rarest bytes with the vector units.
#ifndef PDGREP_MATCH_LINES_PROBE_FILTER_H
#define PDGREP_MATCH_LINES_PROBE_FILTER_H

#include "automata/factors.h"
#include "kernel/scan.h"
#include "match/line_plan.h"

#define MASKED_WORDS 2

// A short factor as a comparison of words: (word & mask) == value. That suits a literal, with or
// without -i.
struct masked_factor {
    bool is_usable; // the comparison passes the factor, and nothing else
    uint64_t masks[MASKED_WORDS];
    uint64_t values[MASKED_WORDS];
};

struct probe_filter {
    struct probes probes;
    // By factor: the offset in it that lines up with a candidate position.
    uint32_t anchors[MOST_PROBED_FACTORS];
    struct masked_factor masked[MOST_PROBED_FACTORS];
    double rate; // the candidates to be expected for each byte
};

// Chooses the probes for text of these frequencies. Takes at least `least_probes`, which is not
// zero, if the factors are that long.
void probe_filter_init(struct probe_filter *filter, const struct factors *factors,
                       const struct frequencies *frequencies, enum simd simd, size_t least_probes);

// Whether the factor with an index stands at a candidate position.
static inline bool probe_filter_has_factor(const struct probe_filter *filter,
                                           const struct factors *factors, size_t index,
                                           struct bytes text, size_t position) {
    const struct masked_factor *masked = &filter->masked[index];
    const size_t start = position - filter->anchors[index];
    if (!masked->is_usable || start > text.size || text.size - start < sizeof masked->masks) {
        return factor_is_at(factors, index, text, start);
    }
    uint64_t differences = 0;
    for (size_t i = 0; i < MASKED_WORDS; i++) {
        const uint64_t word = load_word(text.data + start + i * WORD_BYTES);
        differences |= (word & masked->masks[i]) ^ masked->values[i];
    }
    return differences == 0;
}

// Whether any factor stands at a candidate position.
static inline bool probe_filter_confirms(const struct probe_filter *filter,
                                         const struct factors *factors, struct bytes text,
                                         size_t position) {
    if (factors_count(factors) == 1) {
        return probe_filter_has_factor(filter, factors, 0, text, position);
    }
    for (uint64_t buckets = probes_test(&filter->probes, text.data + position); buckets;) {
        for (size_t i = bits_pop(&buckets); i < factors_count(factors); i += PROBE_BUCKETS) {
            if (probe_filter_has_factor(filter, factors, i, text, position)) {
                return true;
            }
        }
    }
    return false;
}

#endif
