// The scans for AVX2.
#include "kernel/census.h"
#include "kernel/classifier.h"

#ifdef __x86_64__

#include <immintrin.h>

TARGET_AVX2 SPECIALISED __m256i load(const uint8_t *bytes) {
    return _mm256_loadu_si256((const void *)bytes);
}

TARGET_AVX2 SPECIALISED uint64_t top_bits(__m256i bytes) {
    return (uint32_t)_mm256_movemask_epi8(bytes);
}

// Minus one for each byte that has an LF after it.
TARGET_AVX2 SPECIALISED __m256i before_lf(const uint8_t *bytes) {
    return _mm256_cmpeq_epi8(load(bytes + 1), _mm256_set1_epi8('\n'));
}

TARGET_AVX2 SPECIALISED bool is_plain(const uint8_t *bytes, bool only_ascii, bool allows_crlf) {
    const __m256i least_plain = _mm256_set1_epi8(CENSUS_LEAST_PLAIN);
    __m256i lowest = least_plain;
#pragma GCC unroll 8
    for (size_t at = 0; at < CENSUS_STEP; at += 32) {
        __m256i flipped = _mm256_xor_si256(load(bytes + at), _mm256_set1_epi8(CENSUS_FLIP));
        flipped = allows_crlf ? _mm256_subs_epi8(flipped, before_lf(bytes + at)) : flipped;
        lowest = only_ascii ? _mm256_min_epi8(lowest, flipped) : _mm256_min_epu8(lowest, flipped);
    }
    return top_bits(_mm256_cmpeq_epi8(lowest, least_plain)) == UINT32_MAX;
}

TARGET_AVX2 static struct census full_census(struct bytes text) {
    const __m256i table = _mm256_broadcastsi128_si256(_mm_setr_epi8(CENSUS_CONTROLS));
    __m256i lowest = _mm256_set1_epi8(1);
    __m256i all = lowest;
    __m256i controls = _mm256_setzero_si256();
    size_t at = 0;
    for (; at + 32 < text.size; at += 32) {
        const __m256i bytes = load(text.data + at);
        const __m256i is_control = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, bytes), bytes);
        lowest = _mm256_min_epu8(lowest, bytes);
        all = _mm256_or_si256(all, bytes);
        controls =
            _mm256_or_si256(controls, _mm256_andnot_si256(before_lf(text.data + at), is_control));
    }
    const struct census of_vectors = {
        .has_nul = top_bits(_mm256_cmpeq_epi8(lowest, _mm256_setzero_si256())) != 0,
        .is_ascii = top_bits(all) == 0,
        .has_controls = top_bits(controls) != 0};
    return census_join(of_vectors, scalar_scans.census(bytes_from(text, at)));
}

TARGET_AVX2 static struct census census(struct bytes text) {
    return census_with(is_plain, full_census, text);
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
    return _mm256_shuffle_epi8(broadcast_row(entries),
                               _mm256_and_si256(indexes, _mm256_set1_epi8(0xF)));
}

// The ways to make a probe, from the cheapest.
enum probe_test {
    TEST_BY_VALUE,
    TEST_BY_LIST,
    TEST_BY_NIBBLES
};

TARGET_AVX2 SPECIALISED __m256i test_bytes(enum probe_test test, const struct probe *probe,
                                           __m256i bytes) {
    if (test == TEST_BY_VALUE) {
        return _mm256_cmpeq_epi8(
            _mm256_or_si256(bytes, _mm256_set1_epi8((char)probe->ignored_bits)),
            _mm256_set1_epi8((char)probe->value));
    }
    if (test == TEST_BY_LIST) {
        return _mm256_cmpeq_epi8(_mm256_shuffle_epi8(broadcast_row(probe->listed), bytes), bytes);
    }
    return _mm256_and_si256(look_up(probe->by_low_four, bytes),
                            look_up(probe->by_high_four, _mm256_srli_epi16(bytes, 4)));
}

// Non-zero at the candidates among 32 positions.
TARGET_AVX2 SPECIALISED __m256i test_half(size_t count, enum probe_test test,
                                          const struct probes *probes, const uint8_t *positions) {
    __m256i buckets = _mm256_set1_epi8(-1);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const struct probe *probe = &probes->each[i];
        buckets =
            _mm256_and_si256(buckets, test_bytes(test, probe, load(positions + probe->offset)));
    }
    return buckets;
}

TARGET_AVX2 SPECIALISED uint64_t nonzero_bytes(__m256i low, __m256i high) {
    const __m256i zero = _mm256_setzero_si256();
    return ~(top_bits(_mm256_cmpeq_epi8(low, zero)) | top_bits(_mm256_cmpeq_epi8(high, zero))
                                                          << 32);
}

TARGET_AVX2 SPECIALISED uint64_t find_with(size_t count, enum probe_test test,
                                           const struct probes *probes, struct bytes text,
                                           size_t *cursor) {
    size_t at = *cursor;
    for (; at + PROBE_WINDOW + probes->reach <= text.size; at += PROBE_WINDOW) {
        const __m256i low = test_half(count, test, probes, text.data + at);
        const __m256i high = test_half(count, test, probes, text.data + at + 32);
        const __m256i any = _mm256_or_si256(low, high);
        if (UNLIKELY(!_mm256_testz_si256(any, any))) {
            *cursor = at + PROBE_WINDOW;
            return nonzero_bytes(low, high);
        }
    }
    *cursor = at;
    return scalar_scans.find(probes, text, cursor);
}

TARGET_AVX2 static uint64_t find(const struct probes *probes, struct bytes text, size_t *at) {
    if (probes->comparable) {
        return WITH_PROBE_COUNT(probes->count, find_with, TEST_BY_VALUE, probes, text, at);
    }
    if (probes->are_listed) {
        return WITH_PROBE_COUNT(probes->count, find_with, TEST_BY_LIST, probes, text, at);
    }
    return WITH_PROBE_COUNT(probes->count, find_with, TEST_BY_NIBBLES, probes, text, at);
}

TARGET_AVX2 SPECIALISED void mark_with(size_t count, enum probe_test test,
                                       const struct probes *probes, const uint8_t *text,
                                       size_t windows, uint8_t *restrict marks) {
    for (size_t i = 0; i < windows; i++) {
        const uint8_t *window = text + i * PROBE_WINDOW;
        store_word(marks + i * WORD_BYTES,
                   nonzero_bytes(test_half(count, test, probes, window),
                                 test_half(count, test, probes, window + 32)));
    }
}

TARGET_AVX2 static void mark(const struct probes *probes, const uint8_t *text, size_t windows,
                             uint8_t *restrict marks) {
    if (probes->comparable) {
        WITH_PROBE_COUNT(probes->count, mark_with, TEST_BY_VALUE, probes, text, windows, marks);
    } else if (probes->are_listed) {
        WITH_PROBE_COUNT(probes->count, mark_with, TEST_BY_LIST, probes, text, windows, marks);
    } else {
        WITH_PROBE_COUNT(probes->count, mark_with, TEST_BY_NIBBLES, probes, text, windows, marks);
    }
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

const struct scans avx2_scans = {.simd = SIMD_AVX2,
                                 .census = census,
                                 .count = count,
                                 .find = find,
                                 .mark = mark,
                                 .take_marks = take_marks};

#endif
