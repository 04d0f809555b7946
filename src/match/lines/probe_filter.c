// All factors are probed at the same offsets, within a window as long as the shortest. Each factor
// puts its rarest part in that window; offsets are then chosen one at a time, each the one that
// removes most candidates, for as long as that is worth another probe.
#include "match/lines/probe_filter.h"

#define WIDEST_PROBE_WINDOW 64
// Real text is far from independent bytes, so a probe passes this many times what its frequency
// says; more if it is next to another, as in "th". Both numbers are judgements.
#define DEPENDENCE 3.0
#define NEIGHBOUR_DEPENDENCE 6.0

// The choice of a filter's probes, while it is being made.
struct probe_selection {
    const struct factors *factors;
    const struct frequencies *frequencies;
    struct probe_filter *filter;
    size_t width;                  // of the window
    size_t buckets;                // that are in use
    double passing[PROBE_BUCKETS]; // the share of positions that each bucket still lets through
    uint64_t used;                 // a bit for each offset
};

// Multiplies the odds, so that the result is still a share.
static double inflate(double share, double multiplier) {
    return share * multiplier / (share * multiplier + 1 - share);
}

static const struct byte_set *set_at(const struct factors *factors, size_t factor, size_t offset) {
    return &factors->sets.items[strings_get(&factors->strings, factor).items[offset]];
}

static uint32_t rarest_window(const struct probe_selection *selection, size_t factor) {
    const size_t length = strings_get(&selection->factors->strings, factor).count;
    uint32_t best = 0;
    double lowest = 2;
    for (uint32_t start = 0; start + selection->width <= length; start++) {
        double frequency = 1;
        for (size_t i = start; i < start + selection->width; i++) {
            frequency *=
                frequency_of(selection->frequencies, set_at(selection->factors, factor, i));
        }
        if (frequency < lowest) {
            lowest = frequency;
            best = start;
        }
    }
    return best;
}

static struct byte_set bucket_bytes(const struct probe_selection *selection, size_t bucket,
                                    size_t offset) {
    struct byte_set bytes = {0};
    for (size_t i = bucket; i < factors_count(selection->factors); i += PROBE_BUCKETS) {
        byte_set_unite(&bytes,
                       set_at(selection->factors, i, selection->filter->anchors[i] + offset));
    }
    return bytes;
}

// Fills in what each bucket would let through with one more probe, and returns the sum.
static double rate_with(const struct probe_selection *selection, size_t offset,
                        double passing[PROBE_BUCKETS]) {
    const uint64_t beside_used = selection->used << 1 | selection->used >> 1;
    const bool adjacent = beside_used >> offset & 1;
    double rate = 0;
    for (size_t bucket = 0; bucket < selection->buckets; bucket++) {
        const struct byte_set bytes = bucket_bytes(selection, bucket, offset);
        const double frequency = frequency_of(selection->frequencies, &bytes);
        passing[bucket] = selection->passing[bucket] *
                          inflate(frequency, adjacent ? NEIGHBOUR_DEPENDENCE : DEPENDENCE);
        rate += passing[bucket];
    }
    return rate;
}

// The unused offset at which a probe would remove most candidates. Sets *rate to what it leaves.
static size_t best_offset(const struct probe_selection *selection, double *rate) {
    double passing[PROBE_BUCKETS];
    size_t best = 0;
    *rate = PROBE_BUCKETS + 1;
    for (size_t offset = 0; offset < selection->width; offset++) {
        if (selection->used >> offset & 1) {
            continue;
        }
        const double left = rate_with(selection, offset, passing);
        if (left < *rate) {
            *rate = left;
            best = offset;
        }
    }
    return best;
}

static void add_probe(struct probe_selection *selection, size_t offset) {
    selection->filter->rate = rate_with(selection, offset, selection->passing);
    selection->used |= (uint64_t)1 << offset;
    struct probe *probe = &selection->filter->probes.each[selection->filter->probes.count++];
    probe->offset = (uint32_t)offset;
    for (size_t bucket = 0; bucket < selection->buckets; bucket++) {
        const struct byte_set bytes = bucket_bytes(selection, bucket, offset);
        for (size_t byte = 0; byte < 256; byte++) {
            probe->buckets[byte] |= (uint8_t)(bits_test(bytes.words, byte) << bucket);
        }
    }
}

static struct masked_factor mask_factor(const struct factors *factors, size_t factor) {
    const size_t length = strings_get(&factors->strings, factor).count;
    struct masked_factor masked = {.is_usable = length <= sizeof masked.masks};
    for (size_t i = 0; i < length && masked.is_usable; i++) {
        const struct masked_byte byte = masked_byte_of(set_at(factors, factor, i));
        const size_t shift = i % WORD_BYTES * 8;
        masked.masks[i / WORD_BYTES] |= (uint64_t)byte.mask << shift;
        masked.values[i / WORD_BYTES] |= (uint64_t)byte.value << shift;
        masked.is_usable = byte.is_exact;
    }
    return masked;
}

void probe_filter_init(struct probe_filter *filter, const struct factors *factors,
                       const struct frequencies *frequencies, enum simd simd, size_t least_probes) {
    *filter = (struct probe_filter){0};
    const size_t count = factors_count(factors);
    struct probe_selection selection = {.factors = factors,
                                        .frequencies = frequencies,
                                        .filter = filter,
                                        .width =
                                            MIN(factors_shortest(factors), WIDEST_PROBE_WINDOW),
                                        .buckets = MIN(count, PROBE_BUCKETS)};
    for (size_t bucket = 0; bucket < PROBE_BUCKETS; bucket++) {
        selection.passing[bucket] = 1;
    }
    for (size_t i = 0; i < count; i++) {
        filter->anchors[i] = rarest_window(&selection, i);
        filter->masked[i] = mask_factor(factors, i);
    }
    for (size_t i = 0; i < MIN(selection.width, MOST_PROBES); i++) {
        double rate = 0;
        const size_t offset = best_offset(&selection, &rate);
        if (i >= least_probes && !line_plan_probe_pays(simd, filter->rate - rate)) {
            break;
        }
        add_probe(&selection, offset);
    }
    probes_finish(&filter->probes);
}
