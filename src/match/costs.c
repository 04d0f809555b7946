#include "match/costs.h"

#include <stdlib.h>

static double table_size_multiplier(uint32_t states, uint32_t classes) {
    const size_t size = (size_t)states * classes * sizeof(uint32_t);
    if (size > LARGE_TABLE_BYTES) {
        return 1 + MEDIUM_TABLE_SURCHARGE + LARGE_TABLE_SURCHARGE;
    }
    return size > MEDIUM_TABLE_BYTES ? 1 + MEDIUM_TABLE_SURCHARGE : 1;
}

double cost_of_sequential(uint32_t states, uint32_t classes) {
    return COST_OF_SEQUENTIAL * table_size_multiplier(states, classes);
}

static double cost_of_interleaved(uint32_t states, uint32_t classes) {
    return COST_OF_INTERLEAVED * table_size_multiplier(states, classes);
}

#ifdef __x86_64__

static double cost_of_gather(uint32_t states, uint32_t classes) {
    if (!gather_kernel.fit(states, classes).holds) {
        return COST_IMPOSSIBLE;
    }
    return states <= SMALL_GATHER_STATES ? COST_OF_SMALL_GATHER : COST_OF_LARGE_GATHER;
}

static double cost_of_columns(uint32_t states, uint32_t classes) {
    if (!columns_kernel.fit(states, classes).holds) {
        return COST_IMPOSSIBLE;
    }
    // Its entries have half the size.
    return COST_OF_COLUMNS * table_size_multiplier(states / 2, classes) +
           COST_OF_COLUMNS_CLASS * classes;
}

static double cost_of_stride(uint32_t states, uint32_t classes) {
    const struct kernel_fit fit = stride_kernel.fit(states, classes);
    if (!fit.holds) {
        return COST_IMPOSSIBLE;
    }
    return COST_OF_STRIDE + COST_OF_STRIDE_CLASS * classes + COST_OF_STRIDE_LOOKUP / fit.stride;
}

static double cost_of_shuffle_avx2(uint32_t states, uint32_t classes) {
    if (!shuffle_avx2_kernel.fit(states, classes).holds) {
        return COST_IMPOSSIBLE;
    }
    return COST_OF_SHUFFLE_AVX2 + COST_OF_SHUFFLE_AVX2_TRANSITION * states * classes;
}

static double cost_of_shuffle_avx512(uint32_t states, uint32_t classes) {
    const struct kernel_fit fit = shuffle_avx512_kernel.fit(states, classes);
    if (!fit.holds) {
        return COST_IMPOSSIBLE;
    }
    return COST_OF_SHUFFLE_AVX512 + COST_OF_SHUFFLE_AVX512_BANK * fit.banks;
}

#endif

#ifdef USES_NEON

static double cost_of_shuffle_neon(uint32_t states, uint32_t classes) {
    const struct kernel_fit fit = shuffle_neon_kernel.fit(states, classes);
    if (!fit.holds) {
        return COST_IMPOSSIBLE;
    }
    return COST_OF_SHUFFLE_NEON + COST_OF_SHUFFLE_NEON_BANK * fit.banks;
}

#endif

const struct priced_kernel *priced_kernel_of(const struct kernel *kernel) {
    static const struct priced_kernel prices[] = {
        {&sequential_kernel, cost_of_sequential, COST_IMPOSSIBLE},
        {&interleaved_kernel, cost_of_interleaved, COST_IMPOSSIBLE},
#ifdef __x86_64__
        {&gather_kernel, cost_of_gather, COST_IMPOSSIBLE},
        {&columns_kernel, cost_of_columns, COST_IMPOSSIBLE},
        {&stride_kernel, cost_of_stride, COST_OF_ALL_BY_STRIDE},
        {&shuffle_avx2_kernel, cost_of_shuffle_avx2, COST_OF_ALL_BY_SHUFFLE_AVX2},
        {&shuffle_avx512_kernel, cost_of_shuffle_avx512, COST_OF_ALL_BY_SHUFFLE_AVX512},
#endif
#ifdef USES_NEON
        {&shuffle_neon_kernel, cost_of_shuffle_neon, COST_OF_ALL_BY_SHUFFLE_NEON},
#endif
    };
    for (size_t i = 0; i < COUNT_OF(prices); i++) {
        if (prices[i].kernel == kernel) {
            return &prices[i];
        }
    }
    abort(); // a new kernel needs a row in `prices`
}

double cost_of_bit_lanes(const struct bit_table *table, enum simd simd) {
    const double of_word =
        COST_OF_BIT_LANES_WORD + COST_OF_BIT_LANES_JUMP * (double)table->jump_count;
    return (double)table->words * of_word *
           (simd_includes(simd, SIMD_AVX2) ? 1 : PLAIN_BIT_LANES_MULTIPLIER);
}

double cost_of_probe(enum simd simd) {
    switch (simd) {
    case SIMD_AVX2:
        return COST_OF_AVX2_PROBE;
    case SIMD_AVX512:
        return COST_OF_AVX512_PROBE;
    case SIMD_NEON:
        return COST_OF_NEON_PROBE;
    default:
        return COST_OF_SCALAR_PROBE;
    }
}

double cost_of_probing(enum simd simd, size_t probes) {
    return (double)(probes + 1) * cost_of_probe(simd);
}

double cost_of_hashing(uint32_t stride) {
    return COST_OF_GRAM / stride;
}
