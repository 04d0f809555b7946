// The pass has two steps for each batch of positions. The first has no branch: it tests a bit of a
// filter for each k-mer, and lists the few that get through. The second looks those up.
#include "match/motif/kmer_table.h"

#include "base/bits.h"
#include "base/invariant.h"
#include "base/radix_sort.h"

#include <stdlib.h>

#define BATCH_POSITIONS 1024
// With so many bits for each k-mer, at most one absent k-mer in as many passes the filter.
#define FILTER_BITS_PER_KMER 64
// The smallest filter fits in the L1 cache, and the largest takes 16 MiB.
#define LEAST_FILTER_BITS ((size_t)1 << 17)
#define MOST_FILTER_BITS ((size_t)1 << 27)
// While windows are chosen, the k-mers that are taken are counted in so many places for each
// factor.
#define COUNTERS_PER_FACTOR 8

// 2^64 divided by the golden ratio. It is odd, so distinct k-mers have distinct products.
#define HASH_MULTIPLIER 0x9E3779B97F4A7C15U

// The code of each letter, from A to Z. In both codings A, C, G and T differ, U is as T, and the
// codes are about equally frequent in proteins. B, D and N share a code, as do E, Q and Z, because
// PROSITE's N also matches B, and so on.
static const uint8_t CODES[CODINGS][BITMAP_LETTERS] = {
    [CODING_NUCLEOTIDES] = {0, 0, 1, 0, 1, 2, 2, 1, 3, 3, 2, 1, 2,
                            0, 3, 3, 1, 0, 2, 3, 3, 3, 0, 1, 3, 1},
    [CODING_AMINO_ACIDS] = {0, 1, 2,  1, 3,  4,  5,  6,  7,  7, 8,  9,  6,
                            1, 4, 10, 3, 11, 12, 13, 13, 14, 2, 15, 15, 3}};

// A factor in the table.
struct table_factor {
    const uint32_t *sets;
    uint32_t motif;
    uint8_t length;
    uint8_t window_end; // from the start of the factor
};

struct kmer_table {
    struct kmer_shape shape;
    uint8_t code_of[256];
    uint64_t multiplier; // also pushes out the codes that are older than the k-mer
    size_t reach;        // the largest `window_end`
    struct table_factor *factors;

    // The high bits of a hash choose its bit in the filter, and its bucket.
    uint64_t *filter;
    unsigned filter_shift;
    size_t *bucket_starts; // in `entries`; one more gives the end of the last bucket
    unsigned bucket_shift;
    struct u64_list entries; // sorted; each has a hash in its high half, and a factor in its low
};

// A k-mer of the text that has passed the filter.
struct passed_kmer {
    uint32_t hash;
    uint32_t end; // from the start of the batch
};

static unsigned code_bits(enum coding coding) {
    return coding == CODING_NUCLEOTIDES ? 2 : 4;
}

void coded_factor_init(struct coded_factor *coded, struct u32_view sets, enum coding coding) {
    coded->length = sets.count;
    for (size_t i = 0; i < sets.count; i++) {
        unsigned codes = 0;
        unsigned size = 0;
        for (uint64_t letters = sets.items[i]; letters;) {
            const unsigned code = 1U << CODES[coding][bits_pop(&letters)];
            size += !(codes & code);
            codes |= code;
        }
        coded->codes[i] = (uint16_t)codes;
        coded->sizes[i] = (uint8_t)size;
    }
}

// How many k-mers a window spells, or SIZE_MAX if they are too many.
static size_t count_kmers(const struct coded_factor *coded, struct span window) {
    size_t count = 1;
    for (size_t i = window.start; i < window.end; i++) {
        if (coded->sizes[i] != 1) {
            count *= coded->sizes[i];
            if (count > MOST_KMERS_IN_WINDOW) {
                return SIZE_MAX;
            }
        }
    }
    return count;
}

size_t coded_factor_fewest_kmers(const struct coded_factor *coded, size_t length) {
    size_t fewest = SIZE_MAX;
    for (size_t end = length; end <= coded->length && fewest > 1; end++) {
        const size_t count = count_kmers(coded, (struct span){end - length, end});
        fewest = MIN(fewest, count);
    }
    return fewest;
}

static inline uint32_t hash_of(const struct kmer_table *table, uint64_t kmer) {
    return u64_high(kmer * table->multiplier);
}

// The shift that leaves of a hash an index into at least so many places.
static unsigned shift_for(size_t places) {
    const unsigned bits = 64 - (unsigned)__builtin_clzll(MAX(places, 2) - 1);
    return 32 - MIN(bits, 32);
}

static size_t places_for(unsigned shift) {
    return (size_t)1 << (32 - shift);
}

// Lists the k-mers of a window that fits, and returns how many they are.
static size_t spell(const struct kmer_table *table, const struct coded_factor *coded,
                    struct span window, uint64_t kmers[MOST_KMERS_IN_WINDOW]) {
    const unsigned bits = code_bits(table->shape.coding);
    size_t count = 1;
    kmers[0] = 0;
    for (size_t i = window.start; i < window.end; i++) {
        const size_t stems = count;
        uint64_t codes = coded->codes[i];
        if (!codes) {
            return 0;
        }
        const unsigned first_code = bits_pop(&codes);
        while (codes) {
            const unsigned code = bits_pop(&codes);
            for (size_t stem = 0; stem < stems; stem++) {
                kmers[count++] = kmers[stem] << bits | code;
            }
        }
        for (size_t stem = 0; stem < stems; stem++) {
            kmers[stem] = kmers[stem] << bits | first_code;
        }
    }
    return count;
}

// How many factors have taken a k-mer so far, as far as its hash can tell.
struct kmer_counters {
    uint32_t *counts;
    unsigned shift;
};

// Prefers the window with the fewest k-mers, and one that other factors have not taken. So the
// factors of a list in which all start with the same adapter are told apart by the rest.
static struct span choose_window(const struct kmer_table *table, const struct coded_factor *coded,
                                 struct kmer_counters counters) {
    struct span best = {0};
    uint64_t best_burden = UINT64_MAX;
    uint32_t *best_counter = counters.counts;
    for (size_t end = table->shape.length; end <= coded->length && best_burden > 1; end++) {
        const struct span window = {end - table->shape.length, end};
        const size_t count = count_kmers(coded, window);
        if (count == SIZE_MAX || count >= best_burden) {
            continue;
        }
        uint64_t first_kmer = 0;
        for (size_t i = window.start; i < window.end && count > 0; i++) {
            first_kmer <<= code_bits(table->shape.coding);
            first_kmer |= (unsigned)__builtin_ctz(coded->codes[i]);
        }
        uint32_t *counter = &counters.counts[hash_of(table, first_kmer) >> counters.shift];
        const uint64_t burden = count * ((uint64_t)*counter + 1);
        if (burden < best_burden) {
            best = window;
            best_burden = burden;
            best_counter = counter;
        }
    }
    ASSERT(best.end > 0); // the caller has seen that a window fits
    ++*best_counter;
    return best;
}

static void add_factors(struct kmer_table *table, const struct letter_factors *factors,
                        struct u32_view chosen) {
    struct kmer_counters counters = {.shift = shift_for(chosen.count * COUNTERS_PER_FACTOR)};
    counters.counts = allocate_zeroed(places_for(counters.shift), sizeof *counters.counts);
    table->factors = allocate(chosen.count, sizeof *table->factors);
    for (uint32_t i = 0; i < chosen.count; i++) {
        const struct u32_view sets = letter_factor_sets(factors, chosen.items[i]);
        struct coded_factor coded;
        coded_factor_init(&coded, sets, table->shape.coding);
        const struct span window = choose_window(table, &coded, counters);
        table->factors[i] = (struct table_factor){.sets = sets.items,
                                                  .motif = factors->items[chosen.items[i]].motif,
                                                  .length = (uint8_t)sets.count,
                                                  .window_end = (uint8_t)window.end};
        table->reach = MAX(table->reach, window.end);
        uint64_t kmers[MOST_KMERS_IN_WINDOW];
        const size_t count = spell(table, &coded, window, kmers);
        for (size_t k = 0; k < count; k++) {
            VECTOR_PUSH(&table->entries, u64_of_halves(hash_of(table, kmers[k]), i));
        }
    }
    free(counters.counts);
}

static void fill_filter_and_buckets(struct kmer_table *table) {
    struct u64_list spare = {0};
    radix_sort(&table->entries, &spare);
    free(spare.items);

    const size_t count = table->entries.count;
    const size_t filter_bits = MAX(count * FILTER_BITS_PER_KMER, LEAST_FILTER_BITS);
    table->filter_shift = shift_for(MIN(filter_bits, MOST_FILTER_BITS));
    table->filter = allocate_zeroed(bits_words(places_for(table->filter_shift)), sizeof(uint64_t));
    table->bucket_shift = shift_for(count);
    const size_t buckets = places_for(table->bucket_shift);
    table->bucket_starts = allocate_zeroed(buckets + 1, sizeof *table->bucket_starts);
    for (size_t i = 0; i < count; i++) {
        const uint32_t hash = u64_high(table->entries.items[i]);
        bits_set(table->filter, hash >> table->filter_shift);
        table->bucket_starts[(size_t)(hash >> table->bucket_shift) + 1]++;
    }
    for (size_t bucket = 0; bucket < buckets; bucket++) {
        table->bucket_starts[bucket + 1] += table->bucket_starts[bucket];
    }
}

struct kmer_table *kmer_table_new(struct kmer_shape shape, const struct letter_factors *factors,
                                  struct u32_view chosen) {
    struct kmer_table *table = NEW(struct kmer_table);
    table->shape = shape;
    table->multiplier = HASH_MULTIPLIER << (64 - shape.length * code_bits(shape.coding));
    for (size_t letter = 0; letter < BITMAP_LETTERS; letter++) {
        table->code_of['A' + letter] = CODES[shape.coding][letter];
        table->code_of['a' + letter] = CODES[shape.coding][letter];
    }
    add_factors(table, factors, chosen);
    fill_filter_and_buckets(table);
    return table;
}

void kmer_table_free(struct kmer_table *table) {
    free(table->factors);
    free(table->filter);
    free(table->bucket_starts);
    free(table->entries.items);
    free(table);
}

// Lists the k-mers of a batch that pass the filter, and returns how many they are. `latest` has the
// codes before the batch, and gets those up to its end.
SPECIALISED size_t filter_batch(const struct kmer_table *table, unsigned bits, struct bytes batch,
                                uint64_t *latest, struct passed_kmer *restrict passed) {
    uint64_t codes = *latest;
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < batch.size; at++) {
        codes = (codes << bits) + table->code_of[batch.data[at]];
        const uint32_t hash = hash_of(table, codes);
        passed[count] = (struct passed_kmer){hash, (uint32_t)at + 1};
        count += bits_test(table->filter, hash >> table->filter_shift);
    }
    *latest = codes;
    return count;
}

// Checks the factors that have the k-mer which ends at an offset. Returns what `wake` does.
static size_t look_up(const struct kmer_table *table, const struct kmer_search *search,
                      uint32_t hash, size_t end) {
    const size_t *bucket = &table->bucket_starts[hash >> table->bucket_shift];
    for (size_t i = bucket[0]; i < bucket[1]; i++) {
        const uint64_t entry = table->entries.items[i];
        if (u64_high(entry) != hash) {
            continue;
        }
        const struct table_factor *factor = &table->factors[u64_low(entry)];
        const bool is_wanted =
            factor->motif >= search->motifs.start && factor->motif < search->motifs.end;
        if (!is_wanted || end < search->positions.start + factor->window_end) {
            continue;
        }
        const size_t start = end - factor->window_end;
        const struct u32_view sets = {factor->sets, factor->length};
        if (start < search->positions.end && letter_factor_is_at(sets, search->text.data + start)) {
            const size_t done = search->wake(search->self, factor->motif, start);
            if (done > 0) {
                return done;
            }
        }
    }
    return 0;
}

// After a skip, the first k-mers have stale codes. They span a newline, and so are in no factor.
void kmer_table_search(const struct kmer_table *table, const struct kmer_search *search) {
    const size_t end = MIN(search->positions.end + table->reach, search->text.size);
    struct passed_kmer passed[BATCH_POSITIONS] = {0};
    uint64_t codes = 0;
    size_t done = 0; // no k-mer that ends here or before is wanted
    for (size_t at = search->positions.start; at < end; at = MAX(at + BATCH_POSITIONS, done)) {
        const struct bytes batch = bytes_slice(search->text, at, MIN(at + BATCH_POSITIONS, end));
        const size_t count =
            table->shape.coding == CODING_NUCLEOTIDES
                ? filter_batch(table, code_bits(CODING_NUCLEOTIDES), batch, &codes, passed)
                : filter_batch(table, code_bits(CODING_AMINO_ACIDS), batch, &codes, passed);
        for (size_t i = 0; i < count; i++) {
            if (at + passed[i].end > done) {
                done = look_up(table, search, passed[i].hash, at + passed[i].end);
            }
        }
    }
}
