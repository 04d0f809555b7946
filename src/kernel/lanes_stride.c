// The stride kernel, for AVX2: the interleaved loop, with a table that takes two or four bytes in
// one step.
//
// The vector unit finds the bytes' classes, and packs neighbours into one symbol. The scalar unit
// then looks up a symbol for each lane in turn.
#include "kernel/shuffle.h"
#include "kernel/stride_table.h"

#ifdef __x86_64__

#define PAIRS CLASSIFIED_VECTORS // of lanes: a vector has LANE_STEP bytes of two
#define LANES (2 * PAIRS)
// Packing, walking and reporting are phases that take turns. Each covers this many times LANE_STEP
// bytes of every lane, which stay in the L1 cache.
#define PHASE_STEPS 16

// What one phase hands to the next, for LANE_STEP bytes of every lane.
struct step {
    union {
        _Alignas(32) uint16_t of_two[LANES][LANE_STEP / 2];
        uint32_t of_four[LANES][LANE_STEP / 4];
    } symbols;
    uint32_t visited[2][LANES][4]; // the entries, four to half a vector
};

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    const uint32_t stride = stride_for(states, classes);
    return (struct kernel_fit){.holds = stride > 0, .stride = stride};
}

static void *lay_out(const struct table *table) {
    return stride_table_new(table);
}

TARGET_AVX2 SPECIALISED void pack(const struct table *table, const uint8_t *text, size_t length,
                                  size_t stride, struct step *step) {
    const struct stride_table *layout = table->layout;
    const uint32_t classes = table->classes;
    __m256i vectors[PAIRS];
#pragma GCC unroll 4
    for (size_t pair = 0; pair < PAIRS; pair++, text += 2 * length) {
        vectors[pair] = _mm256_loadu2_m128i((const void *)(text + length), (const void *)text);
    }
    classify(&layout->classifier, vectors);
#pragma GCC unroll 4
    for (size_t pair = 0; pair < PAIRS; pair++) {
        __m256i symbols =
            _mm256_maddubs_epi16(vectors[pair], _mm256_set1_epi16((short)(1U << 8 | classes)));
        if (stride == 4) {
            symbols =
                _mm256_madd_epi16(symbols, _mm256_set1_epi32((int)(1U << 16 | classes * classes)));
        }
        _mm256_store_si256((void *)step->symbols.of_two[2 * pair], symbols);
    }
}

// Packs one phase, out of the `left` bytes of each lane. Returns its number of steps.
TARGET_AVX2 SPECIALISED size_t pack_phase(const struct table *table, const uint8_t *text,
                                          size_t length, size_t left, size_t stride,
                                          struct step steps[PHASE_STEPS]) {
    const size_t count = MIN(left / LANE_STEP, PHASE_STEPS);
    for (size_t i = 0; i < count; i++) {
        pack(table, text + i * LANE_STEP, length, stride, &steps[i]);
    }
    return count;
}

SPECIALISED uint32_t symbol_at(const struct step *step, size_t stride, size_t lane, size_t i) {
    return stride == 2 ? step->symbols.of_two[lane][i] : step->symbols.of_four[lane][i];
}

// `visited` is volatile, or the compiler gathers its stores into vectors, which is much slower.
SPECIALISED void walk(const uint32_t *entries, uint32_t rows[LANES], size_t stride, bool marking,
                      struct step *step) {
#pragma GCC unroll 8
    for (size_t i = 0; i < LANE_STEP / stride; i++) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            const uint32_t entry = entries[rows[lane] + symbol_at(step, stride, lane, i)];
            rows[lane] = entry & ENTRY_ROW;
            if (marking) {
                volatile uint32_t *visited = &step->visited[i / 4][lane][i % 4];
                *visited = entry;
            }
        }
    }
}

TARGET_AVX2 SPECIALISED __m256i entries_of(const struct step *step, size_t half, size_t pair) {
    return _mm256_load_si256((const void *)step->visited[half][2 * pair]);
}

// A bit for each of the pair's 32 bytes. Each byte fetches the marks of its entry, and keeps its
// own.
TARGET_AVX2 SPECIALISED uint32_t marks_of(const struct step *step, size_t stride, size_t pair) {
    static const uint8_t of_four[16] = {2, 2, 2, 2, 6, 6, 6, 6, 10, 10, 10, 10, 14, 14, 14, 14};
    static const uint8_t of_two[16] = {2, 2, 6, 6, 10, 10, 14, 14};
    const __m256i places = broadcast_row(stride == 2 ? of_two : of_four);
    const __m256i own = _mm256_set1_epi32(stride == 2 ? 0x02010201 : 0x08040201);
    __m256i marks = _mm256_shuffle_epi8(entries_of(step, 0, pair), places);
    if (stride == 2) {
        marks =
            _mm256_unpacklo_epi64(marks, _mm256_shuffle_epi8(entries_of(step, 1, pair), places));
    }
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(marks, own), own));
}

TARGET_AVX2 SPECIALISED void report(const struct step *step, size_t stride, uint8_t *marks,
                                    size_t length, __m256i peaks[PAIRS]) {
    __m256i any = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (size_t i = 0; i < 4 / stride * PAIRS; i++) {
        any = _mm256_or_si256(any, entries_of(step, i / PAIRS, i % PAIRS));
    }
    if (_mm256_testz_si256(any, _mm256_set1_epi32(ENTRY_MARKS))) {
        return;
    }
#pragma GCC unroll 4
    for (size_t pair = 0; pair < PAIRS; pair++, marks += length / 4) {
        const uint32_t bits = marks_of(step, stride, pair);
        const uint16_t halves[2] = {(uint16_t)bits, (uint16_t)(bits >> 16)};
        memcpy(marks, &halves[0], sizeof halves[0]);
        memcpy(marks + length / 8, &halves[1], sizeof halves[1]);
        for (size_t half = 0; half < 4 / stride; half++) {
            peaks[pair] = _mm256_max_epu32(peaks[pair], entries_of(step, half, pair));
        }
    }
}

TARGET_AVX2 SPECIALISED void run_with(const struct table *table, struct lanes *lanes, size_t stride,
                                      bool marking) {
    const struct stride_table *layout = table->layout;
    const size_t length = lanes->length;
    uint32_t rows[LANES];
    __m256i peaks[PAIRS] = {0};
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++) {
        rows[lane] = lanes->states[lane] * layout->columns;
    }
    for (size_t at = 0; at < length; at += PHASE_STEPS * LANE_STEP) {
        struct step steps[PHASE_STEPS];
        const size_t count =
            pack_phase(table, lanes->text + at, length, length - at, stride, steps);
        for (struct step *step = steps; step < steps + count; step++) {
            walk(layout->entries, rows, stride, marking, step);
        }
        for (size_t i = 0; i < count && marking; i++) {
            report(&steps[i], stride, lanes->marks + (at + i * LANE_STEP) / 8, length, peaks);
        }
    }
    uint32_t greatest[LANES][4];
    memcpy(greatest, peaks, sizeof greatest);
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++) {
        const uint32_t *four = greatest[lane];
        lanes->states[lane] = rows[lane] / layout->columns;
        lanes->peaks[lane] = MAX(MAX(four[0], four[1]), MAX(four[2], four[3])) >> ENTRY_PEAK_SHIFT;
    }
}

TARGET_AVX2 SPECIALISED void run_marking(const struct table *table, struct lanes *lanes,
                                         bool marking) {
    if (((const struct stride_table *)table->layout)->stride == 2) {
        run_with(table, lanes, 2, marking);
    } else {
        run_with(table, lanes, 4, marking);
    }
}

TARGET_AVX2 static void run(const struct table *table, struct lanes *lanes) {
    if (lanes->marks) {
        run_marking(table, lanes, true);
    } else {
        run_marking(table, lanes, false);
    }
}

// Each lane's vector starts as the identity, and ends as the lane's state map.
TARGET_AVX2 SPECIALISED void map_lanes(const struct table *table, const uint8_t *text,
                                       size_t length, size_t stride,
                                       uint8_t maps[LANES][MOST_SHUFFLED_STATES]) {
    const struct stride_table *layout = table->layout;
    __m128i states[LANES];
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++) {
        states[lane] = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    }
    for (size_t at = 0; at < length; at += PHASE_STEPS * LANE_STEP) {
        struct step steps[PHASE_STEPS];
        const size_t count = pack_phase(table, text + at, length, length - at, stride, steps);
        for (const struct step *step = steps; step < steps + count; step++) {
#pragma GCC unroll 1
            for (size_t i = 0; i < LANE_STEP / stride; i++) {
#pragma GCC unroll 8
                for (size_t lane = 0; lane < LANES; lane++) {
                    const uint8_t *map = layout->maps[symbol_at(step, stride, lane, i)];
                    states[lane] =
                        _mm_shuffle_epi8(_mm_loadu_si128((const void *)map), states[lane]);
                }
            }
        }
    }
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++) {
        _mm_storeu_si128((void *)maps[lane], states[lane]);
    }
}

TARGET_AVX2 static void run_all(const struct table *table, struct bytes text,
                                uint8_t final[MOST_SHUFFLED_STATES]) {
    const size_t length = text.size / LANES / LANE_STEP * LANE_STEP;
    uint8_t maps[LANES][MOST_SHUFFLED_STATES];
    if (((const struct stride_table *)table->layout)->stride == 2) {
        map_lanes(table, text.data, length, 2, maps);
    } else {
        map_lanes(table, text.data, length, 4, maps);
    }
    shuffle_finish_all(table, maps, LANES, bytes_from(text, LANES * length), final);
}

const struct kernel stride_kernel = {.name = "stride",
                                     .needs = SIMD_AVX2,
                                     .lanes = LANES,
                                     .fit = fit,
                                     .lay_out = lay_out,
                                     .run = run,
                                     .run_all = run_all,
                                     .most_shuffled = STRIDE_MAP_STATES};

#endif
