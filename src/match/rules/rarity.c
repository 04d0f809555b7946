// The constants here are judgements. A wrong estimate costs time, and changes no answer.
#include "match/rules/rarity.h"

#include <stdlib.h>

#define COUNT_BITS 17
#define SHORT_RUN 3
#define LONG_RUN 4
// So much of the rules' strings is counted, in slices.
#define MOST_STRING_BYTES (64 * KIB)
#define STRING_SLICE KIB
#define LEAST_SAMPLE KIB
// The sample says more of the input than the strings do, so it counts this many times.
#define TIMES_FOR_SAMPLE 4
// Less evidence than this counts as this much.
#define LEAST_EVIDENCE (16 * KIB)
// Bytes of real text depend on their neighbours. So a byte makes a gram less rare than its own
// frequency would: its weight is this many times that frequency, and at least LEAST_WEIGHT.
#define WEIGHT_OF_FREQUENCY 1.7F
#define LEAST_WEIGHT 0.012F
// A common byte's weight goes at most this share of the way from its frequency to one.
#define MOST_DEPENDENCE 0.22F
// The share of the product of its weights that a gram has if the evidence lacks it.
#define SHARE_IF_UNSEEN 0.15F
// What a further byte leaves of the rate of a run that is common, which is most of it.
#define SHARE_PER_FURTHER_BYTE 0.7F
#define FOLDED_BYTES 128

// Reads a word, whatever the size of the run.
static uint16_t *count_of(const struct rarity *rarity, const uint8_t *run, size_t size) {
    const uint64_t ignored = IN_EVERY_BYTE(CASE_BIT) | ~first_bytes(size);
    return &rarity->counts[gram_hash(load_word(run), ignored) >> (64 - COUNT_BITS)];
}

// Counts each run so many times. Returns the size of the text.
static size_t count_text(struct rarity *rarity, struct bytes text, unsigned times,
                         uint32_t byte_counts[256]) {
    for (size_t at = 0; at + WORD_BYTES <= text.size; at++) {
        for (size_t size = SHORT_RUN; size <= LONG_RUN; size++) {
            uint16_t *count = count_of(rarity, text.data + at, size);
            *count = (uint16_t)MIN(*count + times, UINT16_MAX);
        }
        byte_counts[text.data[at] | CASE_BIT]++;
    }
    return text.size;
}

static size_t count_sample(struct rarity *rarity, struct bytes sample, uint32_t byte_counts[256]) {
    if (rarity->programs->is_utf8 && sample.size > 0) {
        struct buffer squeezed = {0};
        struct u32_list offsets = {0};
        squeeze_text(&rarity->programs->squeeze, sample, &squeezed, &offsets);
        // Keys in squeezed text need evidence of their own only where that is unlike the text.
        if (squeezed.count < sample.size - sample.size / 8) {
            count_text(rarity, buffer_bytes(&squeezed), TIMES_FOR_SAMPLE, byte_counts);
        }
        free(squeezed.items);
        free(offsets.items);
    }
    return count_text(rarity, sample, TIMES_FOR_SAMPLE, byte_counts);
}

static size_t count_strings(struct rarity *rarity, uint32_t byte_counts[256]) {
    const struct bytes strings = buffer_bytes(&rarity->programs->values);
    const size_t distance = MAX(strings.size / (MOST_STRING_BYTES / STRING_SLICE), STRING_SLICE);
    size_t size = 0;
    for (size_t start = 0; start < strings.size; start += distance) {
        size +=
            count_text(rarity, bytes_slice(strings, start, MIN(start + STRING_SLICE, strings.size)),
                       1, byte_counts);
    }
    return size;
}

static float weight_of(uint32_t count, size_t total) {
    const float frequency = MIN((float)count / (float)MAX(total, 1), 1.0F);
    return MIN(WEIGHT_OF_FREQUENCY * frequency + LEAST_WEIGHT,
               frequency + (1 - frequency) * MOST_DEPENDENCE);
}

void rarity_init(struct rarity *rarity, const struct programs *programs, struct bytes sample) {
    *rarity = (struct rarity){.programs = programs,
                              .counts = allocate_zeroed((size_t)1 << COUNT_BITS, sizeof(uint16_t)),
                              .sets = allocate(programs->sets.count, sizeof *rarity->sets)};
    uint32_t byte_counts[256] = {0};
    uint32_t in_strings[256] = {0};
    const size_t of_sample = count_sample(rarity, sample, byte_counts);
    const size_t of_strings = count_strings(rarity, in_strings);
    rarity->share_of_one =
        1.0F / (float)MAX(TIMES_FOR_SAMPLE * of_sample + of_strings, LEAST_EVIDENCE);
    // The frequencies of single bytes are the sample's, if there is one to speak of.
    size_t total = of_sample;
    if (of_sample < LEAST_SAMPLE) {
        memcpy(byte_counts, in_strings, sizeof byte_counts);
        total = of_strings;
    }
    for (size_t byte = 0; byte < 256; byte++) {
        rarity->weights[byte] = weight_of(byte_counts[byte | CASE_BIT], total);
    }
    for (size_t i = 0; i < programs->sets.count; i++) {
        const struct byte_set bytes = folded_images(&programs->sets.items[i]);
        uint32_t count = 0;
        for (size_t k = 0; k < COUNT_OF(bytes.words); k++) {
            for (uint64_t word = bytes.words[k]; word;) {
                count += byte_counts[k * 64 + bits_pop(&word)];
            }
        }
        rarity->sets[i] = (struct set_rarity){weight_of(count, total), byte_set_size(&bytes)};
    }
}

void rarity_free(struct rarity *rarity) {
    free(rarity->counts);
    free(rarity->sets);
}

// The place must not be a known one.
static struct set_rarity rarity_of_place(const struct rarity *rarity, const struct path *path,
                                         unsigned place) {
    return path->with_set >> place & 1 ? rarity->sets[path->sets[place]]
                                       : (struct set_rarity){1, FOLDED_BYTES};
}

float rarity_variants(const struct rarity *rarity, const struct path *path, uint32_t places) {
    float variants = 1;
    for (uint64_t rest = places & ~path->known; rest;) {
        variants *= (float)rarity_of_place(rarity, path, bits_pop(&rest)).variants;
    }
    return variants;
}

// How often the evidence has the rarest run of bytes that the path knows among some places, less
// one: that may be the rule's own string, or another with the same hash. Sets the size of the runs.
static unsigned times_seen(const struct rarity *rarity, const struct path *path, uint32_t places,
                           unsigned *size) {
    // What is known in a gram's gaps is evidence too.
    const uint32_t known =
        path->known & UINT32_MAX >> __builtin_clz(places) & UINT32_MAX << __builtin_ctz(places);
    const uint32_t short_runs = known & known >> 1 & known >> 2;
    const uint32_t long_runs = short_runs & known >> 3;
    *size = long_runs ? LONG_RUN : SHORT_RUN;
    unsigned least = short_runs ? UINT16_MAX : 1;
    for (uint64_t runs = long_runs ? long_runs : short_runs; runs;) {
        const unsigned seen = *count_of(rarity, path->values + bits_pop(&runs), *size);
        least = MIN(least, seen);
    }
    return MAX(least, 1) - 1;
}

struct estimate rarity_estimate(const struct rarity *rarity, const struct path *path,
                                uint32_t places) {
    unsigned run_size = 0;
    const unsigned seen = times_seen(rarity, path, places, &run_size);
    // The gram stands as part of the text in which its runs were seen, or by chance.
    float as_seen = (float)seen * rarity->share_of_one;
    float by_chance = 1;
    unsigned known = 0;
    for (uint64_t rest = places & path->known; rest;) {
        const float weight = rarity->weights[path->values[bits_pop(&rest)]];
        by_chance *= ++known == LONG_RUN ? weight * SHARE_IF_UNSEEN : weight;
        if (known > run_size) {
            as_seen *= run_size == LONG_RUN ? SHARE_PER_FURTHER_BYTE : weight;
        }
    }
    float variants = 1;
    for (uint64_t rest = places & ~path->known; rest;) {
        const struct set_rarity set = rarity_of_place(rarity, path, bits_pop(&rest));
        as_seen *= MAX(set.weight, SHARE_PER_FURTHER_BYTE);
        by_chance *= set.weight;
        variants *= (float)set.variants;
    }
    return (struct estimate){as_seen + by_chance, variants, seen > 0 && run_size == LONG_RUN};
}
