// The columns kernel, for AVX2: the interleaved loop, made for large tables.
//
// Its table has 16 bits for a transition, so twice as many stay in the cache, and is laid out
// column by column. The vector unit finds where each byte's column starts. That leaves the scalar
// unit an addition and a lookup for each byte, and enough registers to have twelve lookups in
// flight.
#include "kernel/kernel.h"
#include "kernel/row_classifier.h"

#ifdef __x86_64__

#define LANES 12
// Finding columns and walking take turns, after so many bytes of every lane.
#define PHASE (2 * LANE_STEP)
#define MOST_STATES (UINT16_MAX + 1)
#define STATES_PER_VECTOR 16
#define STATES_PER_CACHE_LINE (CACHE_LINE / sizeof(uint16_t))

struct columns {
    struct row_classifier classifier;
    uint32_t height; // of a column: an odd number of cache lines, which spreads them over the cache
    _Alignas(CACHE_LINE) uint16_t next[];
};

struct phase {
    _Alignas(32) uint32_t columns[LANES][PHASE];
    uint16_t visited[PHASE][STATES_PER_VECTOR]; // by lane
};

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    (void)classes;
    return (struct kernel_fit){.holds = states <= MOST_STATES};
}

static void *lay_out(const struct table *table) {
    const size_t lines = (table->states + STATES_PER_CACHE_LINE - 1) / STATES_PER_CACHE_LINE;
    const size_t height = (lines | 1) * STATES_PER_CACHE_LINE;
    struct columns *layout =
        allocate_cache_aligned(1, sizeof *layout + height * table->classes * sizeof(uint16_t));
    row_classifier_init(&layout->classifier, table->class_of);
    layout->height = (uint32_t)height;
    const uint32_t *entry = table->next;
    for (size_t state = 0; state < table->states; state++) {
        for (size_t column = 0; column < table->classes; column++) {
            layout->next[column * height + state] = (uint16_t)(*entry++ / table->classes);
        }
    }
    return layout;
}

TARGET_AVX2 SPECIALISED void store_columns(__m128i classes, __m256i height, uint32_t *columns) {
    const __m256i first = _mm256_cvtepu8_epi32(classes);
    const __m256i second = _mm256_cvtepu8_epi32(_mm_unpackhi_epi64(classes, classes));
    _mm256_store_si256((void *)columns, _mm256_mullo_epi32(first, height));
    _mm256_store_si256((void *)(columns + 8), _mm256_mullo_epi32(second, height));
}

// Finds the columns of the first `size` bytes of each lane. The size is LANE_STEP or PHASE.
TARGET_AVX2 SPECIALISED void find_columns(const struct columns *layout, const uint8_t *text,
                                          size_t length, size_t size, struct phase *phase) {
    const __m256i height = _mm256_set1_epi32((int)layout->height);
    for (size_t lane = 0; lane < LANES; lane += CLASSIFIED_VECTORS) {
        __m256i vectors[CLASSIFIED_VECTORS];
#pragma GCC unroll 4
        for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
            const uint8_t *bytes = text + (lane + i) * length;
            vectors[i] =
                size == PHASE ? _mm256_loadu_si256((const void *)bytes) : broadcast_row(bytes);
        }
        classify_by_rows(&layout->classifier, vectors);
#pragma GCC unroll 4
        for (size_t i = 0; i < CLASSIFIED_VECTORS; i++) {
            uint32_t *columns = phase->columns[lane + i];
            store_columns(_mm256_castsi256_si128(vectors[i]), height, columns);
            store_columns(_mm256_extracti128_si256(vectors[i], 1), height, columns + LANE_STEP);
        }
    }
}

// `visited` is volatile, or the compiler gathers its stores into vectors, which is much slower.
SPECIALISED void walk(const uint16_t *next, uint32_t states[LANES], size_t size, bool marking,
                      struct phase *phase) {
    uint32_t in_registers[LANES];
#pragma GCC unroll 12
    for (size_t lane = 0; lane < LANES; lane++) {
        in_registers[lane] = ((volatile uint32_t *)states)[lane];
    }
#pragma GCC unroll 1
    for (size_t i = 0; i < size; i++) {
#pragma GCC unroll 12
        for (size_t lane = 0; lane < LANES; lane++) {
            in_registers[lane] = next[in_registers[lane] + phase->columns[lane][i]];
            if (marking) {
                volatile uint16_t *visited = &phase->visited[i][lane];
                *visited = (uint16_t)in_registers[lane];
            }
        }
    }
#pragma GCC unroll 12
    for (size_t lane = 0; lane < LANES; lane++) {
        ((volatile uint32_t *)states)[lane] = in_registers[lane];
    }
}

// Sets the marks of the LANE_STEP steps from `first` on, and returns each lane's highest state.
TARGET_AVX2 SPECIALISED __m256i report(const struct phase *phase, size_t first,
                                       uint32_t first_marked, uint8_t *marks, size_t length) {
    const __m256i least = _mm256_set1_epi16((short)first_marked);
    __m256i bits = _mm256_setzero_si256();
    __m256i peaks = _mm256_setzero_si256();
#pragma GCC unroll 16
    for (size_t i = LANE_STEP; i-- > 0;) {
        const __m256i states = _mm256_load_si256((const void *)phase->visited[first + i]);
        const __m256i are_marked = _mm256_cmpeq_epi16(_mm256_max_epu16(states, least), states);
        bits = _mm256_sub_epi16(_mm256_add_epi16(bits, bits), are_marked);
        peaks = _mm256_max_epu16(peaks, states);
    }
    uint16_t by_lane[STATES_PER_VECTOR];
    memcpy(by_lane, &bits, sizeof by_lane);
    for (size_t lane = 0; lane < LANES && !_mm256_testz_si256(bits, bits); lane++) {
        memcpy(marks + (lane * length + first) / 8, &by_lane[lane], sizeof *by_lane);
    }
    return peaks;
}

TARGET_AVX2 SPECIALISED void run_with(const struct table *table, struct lanes *lanes,
                                      bool marking) {
    const struct columns *layout = table->layout;
    struct phase phase = {0};
    __m256i peaks = _mm256_setzero_si256();
    for (size_t at = 0; at < lanes->length; at += PHASE) {
        const size_t size = MIN(lanes->length - at, PHASE);
        find_columns(layout, lanes->text + at, lanes->length, size, &phase);
        walk(layout->next, lanes->states, size, marking, &phase);
        for (size_t first = 0; first < size && marking; first += LANE_STEP) {
            peaks = _mm256_max_epu16(peaks, report(&phase, first, table->first_marked,
                                                   lanes->marks + at / 8, lanes->length));
        }
    }
    uint16_t by_lane[STATES_PER_VECTOR];
    memcpy(by_lane, &peaks, sizeof by_lane);
    for (size_t lane = 0; lane < LANES; lane++) {
        lanes->peaks[lane] = by_lane[lane];
    }
}

TARGET_AVX2 static void run(const struct table *table, struct lanes *lanes) {
    if (lanes->marks && table->first_marked < table->states) {
        run_with(table, lanes, true);
    } else {
        run_with(table, lanes, false);
    }
}

const struct kernel columns_kernel = {.name = "columns",
                                      .needs = SIMD_AVX2,
                                      .lanes = LANES,
                                      .fit = fit,
                                      .lay_out = lay_out,
                                      .run = run};

#endif
