// The scans for AVX-512. A masked load covers the last bytes of a text without reading past them.
#include "kernel/census.h"

#ifdef __x86_64__

#include <immintrin.h>

// A bit for each of the next 64 bytes that lies within the `left` that remain.
TARGET_AVX512 SPECIALISED uint64_t within(size_t left) {
    return _bzhi_u64(UINT64_MAX, (unsigned)MIN(left, 64));
}

// Bytes up to the first cache line: a load that straddles two lines costs double.
static size_t unaligned_start(struct bytes text) {
    return MIN(-(uintptr_t)text.data % CACHE_LINE, text.size);
}

TARGET_AVX512 SPECIALISED bool is_plain(const uint8_t *bytes, bool only_ascii, bool allows_crlf) {
    const __m512i least_plain = _mm512_set1_epi8(CENSUS_LEAST_PLAIN);
    __m512i lowest = least_plain;
#pragma GCC unroll 4
    for (size_t at = 0; at < CENSUS_STEP; at += 64) {
        __m512i flipped =
            _mm512_xor_si512(_mm512_load_si512(bytes + at), _mm512_set1_epi8(CENSUS_FLIP));
        if (allows_crlf) {
            const uint64_t before_lf =
                _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(bytes + at + 1), _mm512_set1_epi8('\n'));
            flipped = _mm512_mask_adds_epi8(flipped, before_lf, flipped, _mm512_set1_epi8(1));
        }
        lowest = only_ascii ? _mm512_min_epi8(lowest, flipped) : _mm512_min_epu8(lowest, flipped);
    }
    return _mm512_cmpneq_epi8_mask(lowest, least_plain) == 0;
}

// The census of the first `size` bytes of a text.
TARGET_AVX512 SPECIALISED struct census census_of_start(struct bytes text, size_t size) {
    const __m512i table = _mm512_broadcast_i32x4(_mm_setr_epi8(CENSUS_CONTROLS));
    const __m512i blanks = _mm512_set1_epi8(' ');
    uint64_t nuls = 0;
    uint64_t beyond_ascii = 0;
    uint64_t controls = 0;
    for (size_t at = 0; at < size; at += 64) {
        const __m512i bytes = _mm512_mask_loadu_epi8(blanks, within(size - at), text.data + at);
        const __m512i next =
            _mm512_maskz_loadu_epi8(within(text.size - at - 1), text.data + at + 1);
        nuls |= _mm512_testn_epi8_mask(bytes, bytes);
        beyond_ascii |= _mm512_movepi8_mask(bytes);
        controls |= _mm512_cmpeq_epi8_mask(_mm512_shuffle_epi8(table, bytes), bytes) &
                    _mm512_cmpneq_epi8_mask(next, _mm512_set1_epi8('\n'));
    }
    return (struct census){
        .has_nul = nuls != 0, .is_ascii = beyond_ascii == 0, .has_controls = controls != 0};
}

TARGET_AVX512 static struct census full_census(struct bytes text) {
    return census_of_start(text, text.size);
}

TARGET_AVX512 static struct census census(struct bytes text) {
    const size_t start = unaligned_start(text);
    return census_join(census_of_start(text, start),
                       census_with(is_plain, full_census, bytes_from(text, start)));
}

TARGET_AVX512 SPECIALISED size_t count_few(const uint8_t *bytes, size_t size, __m512i wanted) {
    const uint64_t valid = within(size);
    return bits_count(
        _mm512_mask_cmpeq_epi8_mask(valid, _mm512_maskz_loadu_epi8(valid, bytes), wanted));
}

TARGET_AVX512 static size_t count(struct bytes text, uint8_t byte) {
    const __m512i wanted = _mm512_set1_epi8((char)byte);
    size_t at = unaligned_start(text);
    size_t total = count_few(text.data, at, wanted);
#pragma GCC unroll 4
    for (; at + 64 <= text.size; at += 64) {
        total += bits_count(_mm512_cmpeq_epi8_mask(_mm512_load_si512(text.data + at), wanted));
    }
    return total + count_few(text.data + at, text.size - at, wanted);
}

// A probe, in registers.
struct loaded_probe {
    __m512i low;
    __m512i high;
    const uint8_t *text; // moved on by the probe's offset
};

TARGET_AVX512 SPECIALISED void load_probes(size_t count, const struct probes *probes,
                                           const uint8_t *text, struct loaded_probe *loaded) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const struct probe *probe = &probes->each[i];
        loaded[i] = (struct loaded_probe){_mm512_loadu_si512(probe->by_low_seven),
                                          _mm512_loadu_si512(probe->by_low_seven + 64),
                                          text + probe->offset};
    }
}

// Non-zero at the candidates of a window.
TARGET_AVX512 SPECIALISED __m512i test_window(size_t count, bool ascii_fails,
                                              const struct loaded_probe *probes, size_t at,
                                              uint64_t valid) {
    __m512i buckets = _mm512_set1_epi8(-1);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const __m512i bytes = _mm512_maskz_loadu_epi8(valid, probes[i].text + at);
        const uint64_t possible = ascii_fails && i == 0 ? _mm512_movepi8_mask(bytes) : UINT64_MAX;
        buckets = _mm512_and_si512(buckets, _mm512_maskz_permutex2var_epi8(possible, probes[i].low,
                                                                           bytes, probes[i].high));
    }
    return buckets;
}

TARGET_AVX512 SPECIALISED uint64_t find_with(size_t count, bool ascii_fails,
                                             const struct probes *probes, struct bytes text,
                                             size_t *cursor) {
    if (text.size < probes->reach) {
        return 0;
    }
    struct loaded_probe loaded[MOST_PROBES];
    load_probes(count, probes, text.data, loaded);
    const size_t positions = text.size - probes->reach + 1;
    for (size_t at = *cursor; at < positions;) {
        // A short window comes first. It brings the first probe's loads onto cache lines, or ends
        // the text.
        const size_t size =
            MIN(CACHE_LINE - (uintptr_t)(loaded[0].text + at) % CACHE_LINE, positions - at);
        const __m512i buckets = test_window(count, ascii_fails, loaded, at, within(size));
        const uint64_t candidates = _mm512_mask_test_epi8_mask(within(size), buckets, buckets);
        if (candidates) {
            *cursor = at + size;
            return candidates << (PROBE_WINDOW - size);
        }
        for (at += size; at + (size_t)2 * PROBE_WINDOW <= positions;
             at += (size_t)2 * PROBE_WINDOW) {
            const __m512i first = test_window(count, ascii_fails, loaded, at, UINT64_MAX);
            const __m512i second =
                test_window(count, ascii_fails, loaded, at + PROBE_WINDOW, UINT64_MAX);
            const __m512i any = _mm512_or_si512(first, second);
            if (UNLIKELY(_mm512_test_epi8_mask(any, any) != 0)) {
                const uint64_t early = _mm512_test_epi8_mask(first, first);
                *cursor = at + (early ? PROBE_WINDOW : 2 * PROBE_WINDOW);
                return early ? early : _mm512_test_epi8_mask(second, second);
            }
        }
    }
    return 0;
}

TARGET_AVX512 static uint64_t find(const struct probes *probes, struct bytes text, size_t *at) {
    return probes->ascii_fails
               ? WITH_PROBE_COUNT(probes->count, find_with, true, probes, text, at)
               : WITH_PROBE_COUNT(probes->count, find_with, false, probes, text, at);
}

TARGET_AVX512 SPECIALISED void mark_with(size_t count, bool ascii_fails,
                                         const struct probes *probes, const uint8_t *text,
                                         size_t windows, uint8_t *marks) {
    struct loaded_probe loaded[MOST_PROBES];
    load_probes(count, probes, text, loaded);
#pragma GCC unroll 2
    for (size_t i = 0; i < windows; i++) {
        const __m512i buckets =
            test_window(count, ascii_fails, loaded, i * PROBE_WINDOW, UINT64_MAX);
        store_word(marks + i * WORD_BYTES, _mm512_test_epi8_mask(buckets, buckets));
    }
}

TARGET_AVX512 static void mark(const struct probes *probes, const uint8_t *text, size_t windows,
                               uint8_t *marks) {
    if (probes->ascii_fails) {
        WITH_PROBE_COUNT(probes->count, mark_with, true, probes, text, windows, marks);
    } else {
        WITH_PROBE_COUNT(probes->count, mark_with, false, probes, text, windows, marks);
    }
}

TARGET_AVX512 static uint64_t nonzero_words(const uint8_t *group) {
    uint64_t words = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 64; i += 8) {
        const __m512i eight = _mm512_loadu_si512(group + 8 * i);
        words |= (uint64_t)_mm512_test_epi64_mask(eight, eight) << i;
    }
    return words;
}

TARGET_AVX512 static void take_marks(uint8_t *marks, size_t count, uint32_t base,
                                     struct u32_list *offsets) {
    take_marks_with(nonzero_words, marks, count, base, offsets);
}

const struct scans avx512_scans = {.simd = SIMD_AVX512,
                                   .census = census,
                                   .count = count,
                                   .find = find,
                                   .mark = mark,
                                   .take_marks = take_marks};

#endif
