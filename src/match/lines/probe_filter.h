// Finds a few factors by testing their rarest bytes with the vector units.
#ifndef PDGREP_MATCH_LINES_PROBE_FILTER_H
#define PDGREP_MATCH_LINES_PROBE_FILTER_H

#include "automata/factors.h"
#include "kernel/scan.h"
#include "match/line_plan.h"

struct probe_filter {
    struct probes probes;
    // By factor: the offset in it that lines up with a candidate position.
    uint32_t anchors[MOST_PROBED_FACTORS];
    double rate; // the candidates to be expected for each byte
};

// Chooses the probes for text of these frequencies. Takes at least `least_probes`, which is not
// zero, if the factors are that long.
void probe_filter_init(struct probe_filter *filter, const struct factors *factors,
                       const struct frequencies *frequencies, enum simd simd, size_t least_probes);

// Whether a factor really stands at a candidate position.
static inline bool probe_filter_confirms(const struct probe_filter *filter,
                                         const struct factors *factors, struct bytes text,
                                         size_t position) {
    for (uint64_t buckets = probes_test(&filter->probes, text.data + position); buckets;) {
        for (size_t i = bits_pop(&buckets); i < factors_count(factors); i += PROBE_BUCKETS) {
            if (factor_is_at(factors, i, text, position - filter->anchors[i])) {
                return true;
            }
        }
    }
    return false;
}

#endif
