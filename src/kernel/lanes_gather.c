// The paper's Listing 2: eight lanes in the 32-bit elements of an AVX2 register, and one gather
// for their next states.
//
// The paper's input is already an array of 32-bit symbols. Ours is bytes, so the rows here are 256
// wide, and one gather fetches four bytes of each lane. Four registers are in flight, because a
// gather takes long to finish.
#include "kernel/kernel.h"

#ifdef __x86_64__

#include "base/bits.h"

#include <immintrin.h>

#define VECTORS 4
#define WIDTH 8
#define MOST_STATES 8192 // 8 MiB of rows

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    (void)classes;
    return (struct kernel_fit){.holds = states <= MOST_STATES};
}

static void *lay_out(const struct table *table) {
    int32_t *rows = allocate(table->states, 256 * sizeof *rows);
    for (uint32_t state = 0; state < table->states; state++) {
        for (uint32_t byte = 0; byte < 256; byte++) {
            const uint32_t next = table_step(table, state * table->classes, (uint8_t)byte);
            rows[state * 256 + byte] = (int32_t)(next / table->classes * 256);
        }
    }
    return rows;
}

TARGET_AVX2 static void report(struct lanes *lanes, size_t vector, size_t at, __m256i rows,
                               uint64_t marked) {
    uint32_t each[WIDTH];
    _mm256_storeu_si256((void *)each, rows);
    while (marked) {
        const size_t element = bits_pop(&marked);
        const size_t lane = vector * WIDTH + element;
        mark_byte(lanes->marks, lane * lanes->length + at);
        lanes->peaks[lane] = MAX(lanes->peaks[lane], each[element] / 256);
    }
}

TARGET_AVX2 static void run(const struct table *table, struct lanes *lanes) {
    const int32_t *next = table->layout;
    const size_t length = lanes->length;
    const bool marking = lanes->marks != NULL;
    const __m256i last_unmarked = _mm256_set1_epi32((int)table->first_marked * 256 - 1);
    const __m256i low_byte = _mm256_set1_epi32(0xFF);
    const __m256i starts = _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                                              _mm256_set1_epi32((int)length));
    __m256i rows[VECTORS];
    __m256i input[VECTORS];
    memset(lanes->peaks, 0, sizeof lanes->peaks);
    for (size_t v = 0; v < VECTORS; v++) {
        rows[v] = _mm256_slli_epi32(_mm256_loadu_si256((void *)&lanes->states[v * WIDTH]), 8);
    }
    for (size_t at = 0; at < length; at += 4) {
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            input[v] = _mm256_i32gather_epi32((const void *)(lanes->text + v * WIDTH * length + at),
                                              starts, 1);
        }
        for (size_t step = 0; step < 4; step++) {
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++) {
                const __m256i index =
                    _mm256_add_epi32(rows[v], _mm256_and_si256(input[v], low_byte));
                rows[v] = _mm256_i32gather_epi32(next, index, 4);
                input[v] = _mm256_srli_epi32(input[v], 8);
                const __m256 marked =
                    _mm256_castsi256_ps(_mm256_cmpgt_epi32(rows[v], last_unmarked));
                if (marking && UNLIKELY(_mm256_movemask_ps(marked) != 0)) {
                    report(lanes, v, at + step, rows[v], (unsigned)_mm256_movemask_ps(marked));
                }
            }
        }
    }
    for (size_t v = 0; v < VECTORS; v++) {
        _mm256_storeu_si256((void *)&lanes->states[v * WIDTH], _mm256_srli_epi32(rows[v], 8));
    }
}

const struct kernel gather_kernel = {.name = "gather",
                                     .needs = SIMD_AVX2,
                                     .lanes = VECTORS * WIDTH,
                                     .fit = fit,
                                     .lay_out = lay_out,
                                     .run = run};

#endif
