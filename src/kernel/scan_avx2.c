// The scans for AVX2.
#include "kernel/scan.h"

#ifdef __x86_64__

#include <immintrin.h>

#define CENSUS_STEP 256

TARGET_AVX2 SPECIALISED __m256i load(const uint8_t *bytes) {
    return _mm256_loadu_si256((const void *)bytes);
}

TARGET_AVX2 SPECIALISED uint64_t top_bits(__m256i bytes) {
    return (uint32_t)_mm256_movemask_epi8(bytes);
}

// The least of each column of CENSUS_STEP bytes, which are taken as signed or not.
TARGET_AVX2 SPECIALISED __m256i least(const uint8_t *bytes, bool is_signed) {
    __m256i lowest = load(bytes);
#pragma GCC unroll 8
    for (size_t at = 32; at < CENSUS_STEP; at += 32) {
        lowest = is_signed ? _mm256_min_epi8(lowest, load(bytes + at))
                           : _mm256_min_epu8(lowest, load(bytes + at));
    }
    return lowest;
}

// As signed numbers, NUL and the bytes beyond ASCII are all below 1. Most text has neither.
TARGET_AVX2 static struct census census(struct bytes text) {
    const __m256i zero = _mm256_setzero_si256();
    struct census found = {.is_ascii = true};
    size_t at = 0;
    for (; at + CENSUS_STEP <= text.size && found.is_ascii; at += CENSUS_STEP) {
        const __m256i lowest = least(text.data + at, true);
        if (UNLIKELY(top_bits(_mm256_cmpgt_epi8(lowest, zero)) != UINT32_MAX)) {
            found.is_ascii = top_bits(lowest) == 0;
            found.has_nul |= top_bits(_mm256_cmpeq_epi8(least(text.data + at, false), zero)) != 0;
        }
    }
    for (; at + CENSUS_STEP <= text.size && !found.has_nul; at += CENSUS_STEP) {
        found.has_nul = top_bits(_mm256_cmpeq_epi8(least(text.data + at, false), zero)) != 0;
    }
    if (found.has_nul && !found.is_ascii) {
        return found;
    }
    const struct census rest = scalar_scans.census(bytes_from(text, at));
    return (struct census){found.has_nul || rest.has_nul, found.is_ascii && rest.is_ascii};
}

// Each byte of a vector counts its own column, for as long as it cannot overflow.
TARGET_AVX2 static size_t count(struct bytes text, uint8_t byte) {
    const __m256i wanted = _mm256_set1_epi8((char)byte);
    const __m256i zero = _mm256_setzero_si256();
    __m256i totals = zero;
    size_t at = 0;
    while (at + 32 <= text.size) {
        const size_t end = at + 32 * MIN((text.size - at) / 32, UINT8_MAX);
        __m256i counts = zero;
#pragma GCC unroll 4
        for (; at < end; at += 32) {
            counts = _mm256_sub_epi8(counts, _mm256_cmpeq_epi8(load(text.data + at), wanted));
        }
        totals = _mm256_add_epi64(totals, _mm256_sad_epu8(counts, zero));
    }
    uint64_t four[4];
    memcpy(four, &totals, sizeof four);
    return four[0] + four[1] + four[2] + four[3] + scalar_scans.count(bytes_from(text, at), byte);
}

TARGET_AVX2 SPECIALISED __m256i look_up(const uint8_t entries[16], __m256i indexes) {
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)entries)),
                               _mm256_and_si256(indexes, _mm256_set1_epi8(0xF)));
}

// Non-zero at the candidates among 32 positions.
TARGET_AVX2 SPECIALISED __m256i test_half(size_t count, bool comparing, const struct probes *probes,
                                          const uint8_t *positions) {
    __m256i buckets = _mm256_set1_epi8(-1);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const struct probe *probe = &probes->each[i];
        const __m256i bytes = load(positions + probe->offset);
        const __m256i passed =
            comparing ? _mm256_cmpeq_epi8(
                            _mm256_or_si256(bytes, _mm256_set1_epi8((char)probe->ignored_bits)),
                            _mm256_set1_epi8((char)probe->value))
                      : _mm256_and_si256(look_up(probe->by_low_four, bytes),
                                         look_up(probe->by_high_four, _mm256_srli_epi16(bytes, 4)));
        buckets = _mm256_and_si256(buckets, passed);
    }
    return buckets;
}

TARGET_AVX2 SPECIALISED uint64_t find_with(size_t count, bool comparing,
                                           const struct probes *probes, struct bytes text,
                                           size_t *cursor) {
    const __m256i zero = _mm256_setzero_si256();
    size_t at = *cursor;
    for (; at + PROBE_WINDOW + probes->reach <= text.size; at += PROBE_WINDOW) {
        const __m256i low = test_half(count, comparing, probes, text.data + at);
        const __m256i high = test_half(count, comparing, probes, text.data + at + 32);
        const __m256i any = _mm256_or_si256(low, high);
        if (UNLIKELY(!_mm256_testz_si256(any, any))) {
            *cursor = at + PROBE_WINDOW;
            return ~(top_bits(_mm256_cmpeq_epi8(low, zero)) |
                     top_bits(_mm256_cmpeq_epi8(high, zero)) << 32);
        }
    }
    *cursor = at;
    return scalar_scans.find(probes, text, cursor);
}

TARGET_AVX2 static uint64_t find(const struct probes *probes, struct bytes text, size_t *at) {
    return probes->comparable ? WITH_PROBE_COUNT(probes->count, find_with, true, probes, text, at)
                              : WITH_PROBE_COUNT(probes->count, find_with, false, probes, text, at);
}

TARGET_AVX2 static uint64_t nonzero_words(const uint8_t *group) {
    uint64_t zeros = 0;
#pragma GCC unroll 16
    for (size_t i = 0; i < 64; i += 4) {
        const __m256i zero = _mm256_cmpeq_epi64(load(group + 8 * i), _mm256_setzero_si256());
        zeros |= (uint64_t)_mm256_movemask_pd(_mm256_castsi256_pd(zero)) << i;
    }
    return ~zeros;
}

TARGET_AVX2 static void take_marks(uint8_t *marks, size_t count, uint32_t base,
                                   struct u32_list *offsets) {
    take_marks_with(nonzero_words, marks, count, base, offsets);
}

const struct scans avx2_scans = {census, count, find, take_marks, 0.012};

#endif
