// The shuffle kernel (see shuffle.h) for AVX2, with 64 lanes in two registers.
//
// AVX2's shuffle looks up only 16 entries, so a table of 256 is cut into rows, and each row costs a
// shuffle. Rows that hold nothing but the table's commonest value cost nothing, and most rows of
// the tables of real patterns are such.
#include "kernel/classifier.h"
#include "kernel/shuffle.h"

#ifdef __x86_64__

#include <immintrin.h>
#include <stdlib.h>

#define ROW_SIZE 16
#define HALVES 2

// The entry at an index is `usual`, exclusive-or its place in the row whose key has the index's
// high four bits, if there is one.
struct sparse_table {
    struct sparse_row {
        _Alignas(32) uint8_t key[32];
        uint8_t entries[32];
    } rows[BANK_SIZE / ROW_SIZE];
    size_t count;
    uint8_t usual;
};

struct layout {
    struct classifier offsets;
    struct sparse_table next;
    uint8_t columns[256][ROW_SIZE]; // for run_all
};

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    return (struct kernel_fit){.holds = states <= BANK_SIZE && states * classes <= BANK_SIZE};
}

static void make_sparse(struct sparse_table *sparse, const uint8_t *entries, size_t count) {
    // `usual` is the value that fills the most rows.
    unsigned filled[256] = {0};
    sparse->usual = entries[0];
    for (size_t first = 0; first < count; first += ROW_SIZE) {
        const size_t size = MIN(count - first, ROW_SIZE);
        const uint8_t value = entries[first];
        const bool is_uniform = memcmp(entries + first, entries + first + 1, size - 1) == 0;
        if (!is_uniform) {
            continue;
        }
        filled[value]++;
        if (filled[value] > filled[sparse->usual]) {
            sparse->usual = value;
        }
    }
    sparse->count = 0;
    for (size_t first = 0; first < count; first += ROW_SIZE) {
        struct sparse_row *row = &sparse->rows[sparse->count];
        uint8_t any = 0;
        for (size_t i = 0; i < sizeof row->entries; i++) {
            const size_t index = first + i % ROW_SIZE;
            row->key[i] = (uint8_t)first;
            row->entries[i] = index < count ? entries[index] ^ sparse->usual : 0;
            any |= row->entries[i];
        }
        if (any != 0) {
            sparse->count++;
        }
    }
}

static void *lay_out(const struct table *table) {
    struct layout *layout = allocate_aligned(sizeof *layout);
    struct banks *banks = banks_new(table);
    classifier_init(&layout->offsets, banks->offset_of);
    make_sparse(&layout->next, banks->banks[0], (size_t)table->states * table->classes);
    for (size_t byte = 0; byte < 256; byte++) {
        memcpy(layout->columns[byte], banks_column(banks, (uint8_t)byte), ROW_SIZE);
    }
    free(banks);
    return layout;
}

// Replaces each of the vectors by its entries in the table.
TARGET_AVX2 SPECIALISED void look_up(const struct sparse_table *table, __m256i vectors[HALVES]) {
    const __m256i usual = _mm256_set1_epi8((char)table->usual);
    __m256i found[HALVES] = {usual, usual};
    for (const struct sparse_row *row = table->rows; row < table->rows + table->count; row++) {
        const __m256i key = _mm256_load_si256((const void *)row->key);
        const __m256i entries = _mm256_load_si256((const void *)row->entries);
#pragma GCC unroll 2
        for (size_t i = 0; i < HALVES; i++) {
            // An index outside the row gets its top bit set, for which the shuffle gives zero.
            const __m256i index =
                _mm256_adds_epu8(_mm256_xor_si256(vectors[i], key), _mm256_set1_epi8(0x70));
            found[i] = _mm256_xor_si256(found[i], _mm256_shuffle_epi8(entries, index));
        }
    }
    vectors[0] = found[0];
    vectors[1] = found[1];
}

// Leaves in steps[T][half] the byte at text + I * length + T of each of 32 lanes I.
TARGET_AVX2 SPECIALISED void transpose(const uint8_t *text, size_t length,
                                       __m256i steps[LANE_STEP][HALVES], size_t half) {
    __m256i rows[16];
#pragma GCC unroll 16
    for (size_t i = 0; i < 16; i++, text += length) {
        rows[i] = _mm256_loadu2_m128i((const void *)(text + 16 * length), (const void *)text);
    }
#pragma GCC unroll 4
    for (int round = 0; round < 4; round++) {
        __m256i mixed[16];
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            mixed[2 * i] = _mm256_unpacklo_epi8(rows[i], rows[i + 8]);
            mixed[2 * i + 1] = _mm256_unpackhi_epi8(rows[i], rows[i + 8]);
        }
#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++) {
            rows[i] = mixed[i];
        }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < 16; i++) {
        steps[i][half] = rows[i];
    }
}

// Runs eight steps, each of which has one bit in every lane's byte of the marks.
TARGET_AVX2 SPECIALISED void run_eight(const struct table *table, __m256i offsets[][HALVES],
                                       __m256i states[HALVES], __m256i peaks[HALVES],
                                       uint8_t marks[MOST_LANES]) {
    const struct layout *layout = table->layout;
    const __m256i first_marked = _mm256_set1_epi8((char)table->first_marked);
    __m256i bits[HALVES] = {_mm256_setzero_si256(), _mm256_setzero_si256()};
    __m256i bit = _mm256_set1_epi8(1);
    for (size_t t = 0; t < 8; t++, bit = _mm256_add_epi8(bit, bit)) {
        states[0] = _mm256_add_epi8(states[0], offsets[t][0]);
        states[1] = _mm256_add_epi8(states[1], offsets[t][1]);
        look_up(&layout->next, states);
        if (!marks) {
            continue;
        }
#pragma GCC unroll 2
        for (size_t half = 0; half < HALVES; half++) {
            const __m256i marked =
                _mm256_cmpeq_epi8(_mm256_max_epu8(states[half], first_marked), states[half]);
            bits[half] = _mm256_or_si256(bits[half], _mm256_and_si256(marked, bit));
            peaks[half] = _mm256_max_epu8(peaks[half], states[half]);
        }
    }
    if (marks) {
        memcpy(marks, bits, sizeof bits);
    }
}

TARGET_AVX2 static uint64_t marked_lanes(uint8_t marks[2][MOST_LANES]) {
    uint64_t unmarked = 0;
    for (size_t lane = 0; lane < MOST_LANES; lane += 32) {
        const __m256i any = _mm256_or_si256(_mm256_loadu_si256((void *)&marks[0][lane]),
                                            _mm256_loadu_si256((void *)&marks[1][lane]));
        const __m256i none = _mm256_cmpeq_epi8(any, _mm256_setzero_si256());
        unmarked |= (uint64_t)(uint32_t)_mm256_movemask_epi8(none) << lane;
    }
    return ~unmarked;
}

TARGET_AVX2 SPECIALISED void run_marking(const struct table *table, struct lanes *lanes,
                                         bool marking) {
    const struct layout *layout = table->layout;
    uint8_t narrow[MOST_LANES];
    shuffle_narrow(lanes->states, narrow);
    __m256i states[HALVES] = {_mm256_loadu_si256((void *)narrow),
                              _mm256_loadu_si256((void *)(narrow + 32))};
    __m256i peaks[HALVES] = {_mm256_setzero_si256(), _mm256_setzero_si256()};
    for (size_t at = 0; at < lanes->length; at += LANE_STEP) {
        __m256i steps[LANE_STEP][HALVES];
        uint8_t marks[2][MOST_LANES];
        for (size_t half = 0; half < HALVES; half++) {
            transpose(lanes->text + half * 32 * lanes->length + at, lanes->length, steps, half);
        }
        for (size_t i = 0; i < (size_t)LANE_STEP * HALVES; i += CLASSIFIED_VECTORS) {
            classify(&layout->offsets, (__m256i *)steps + i);
        }
        run_eight(table, steps, states, peaks, marking ? marks[0] : NULL);
        run_eight(table, steps + 8, states, peaks, marking ? marks[1] : NULL);
        if (marking) {
            shuffle_store_marks(lanes, at, marked_lanes(marks), marks);
        }
    }
    memcpy(narrow, states, sizeof states);
    shuffle_widen(narrow, lanes->states);
    memcpy(narrow, peaks, sizeof peaks);
    shuffle_widen(narrow, lanes->peaks);
}

TARGET_AVX2 static void run(const struct table *table, struct lanes *lanes) {
    if (lanes->marks) {
        run_marking(table, lanes, true);
    } else {
        run_marking(table, lanes, false);
    }
}

TARGET_AVX2 static void run_all(const struct table *table, struct bytes text,
                                uint8_t final[MOST_SHUFFLED_STATES]) {
    const struct layout *layout = table->layout;
    const size_t length = text.size / ALL_STATES_PARTS;
    __m128i states[ALL_STATES_PARTS];
    for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
        states[part] = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    }
    for (size_t at = 0; at < length; at++) {
#pragma GCC unroll 4
        for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
            const uint8_t *column = layout->columns[text.data[part * length + at]];
            states[part] = _mm_shuffle_epi8(_mm_loadu_si128((const void *)column), states[part]);
        }
    }
    uint8_t maps[ALL_STATES_PARTS][MOST_SHUFFLED_STATES];
    for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
        _mm_storeu_si128((void *)maps[part], states[part]);
    }
    shuffle_finish_all(table, maps, ALL_STATES_PARTS, bytes_from(text, ALL_STATES_PARTS * length),
                       final);
}

const struct kernel shuffle_avx2_kernel = {.name = "shuffle-avx2",
                                           .needs = SIMD_AVX2,
                                           .lanes = MOST_LANES,
                                           .fit = fit,
                                           .lay_out = lay_out,
                                           .run = run,
                                           .run_all = run_all,
                                           .most_shuffled = ROW_SIZE};

#endif
