#include "kernel/gram_table_avx2.h"

#include "base/memory.h"
#include "kernel/simd.h"

#ifdef __x86_64__

#include <immintrin.h>

// So many hashes are stored before any is loaded again, which keeps the loads from waiting.
#define BATCH 128

// One half of each of eight grams.
TARGET_AVX2 static inline __m256i halves_at(const uint8_t *first, size_t stride, __m256i order) {
    const __m256i bytes =
        _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const void *)first)),
                                _mm_loadu_si128((const void *)(first + 4 * stride)), 1);
    return _mm256_shuffle_epi8(bytes, order);
}

TARGET_AVX2 static inline __m256i hash_half(__m256i halves, uint32_t ignored_bits,
                                            uint32_t multiplier) {
    return _mm256_mullo_epi32(_mm256_or_si256(halves, _mm256_set1_epi32((int)ignored_bits)),
                              _mm256_set1_epi32((int)multiplier));
}

// Gathers are slower than single loads on most processors.
TARGET_AVX2 void look_up_grams_avx2(struct table_by_halves table, size_t stride,
                                    const uint8_t *grams, size_t count, uint8_t *marks) {
    const __m256i starts = _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 0, 1, 2, 3),
                                              _mm256_set1_epi32((int)stride * 0x01010101));
    const __m256i order = _mm256_add_epi8(starts, _mm256_set1_epi32(0x03020100));
    const __m256i shift = _mm256_set1_epi32((int)table.shift);
    _Alignas(32) uint32_t slots[BATCH];
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t size = MIN(count - done, BATCH);
        for (size_t i = 0; i < size; i += AVX2_GRAMS, grams += AVX2_GRAMS * stride) {
            const __m256i low = hash_half(halves_at(grams, stride, order),
                                          (uint32_t)table.ignored_bits, LOW_HALF_MULTIPLIER);
            const __m256i high =
                hash_half(halves_at(grams + 4, stride, order), (uint32_t)(table.ignored_bits >> 32),
                          HIGH_HALF_MULTIPLIER);
            _mm256_store_si256((void *)(slots + i),
                               _mm256_srlv_epi32(_mm256_add_epi32(low, high), shift));
        }
        for (size_t i = 0; i < size; i += AVX2_GRAMS) {
#pragma GCC unroll 8
            for (size_t k = 0; k < AVX2_GRAMS; k++) {
                marks[done + i + k] = table.bytes[slots[i + k]];
            }
        }
    }
}

TARGET_AVX2 static inline __m256i load(const void *address) {
    return _mm256_loadu_si256(address);
}

TARGET_AVX2 size_t fill_bitmap_avx2(const struct probe *probe, struct bytes text,
                                    uint64_t *bitmap) {
    const __m256i by_low =
        _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)probe->by_low_four));
    const __m256i by_high =
        _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)probe->by_high_four));
    const __m256i four_bits = _mm256_set1_epi8(0xF);
    const size_t size = text.size - text.size % 64;
#pragma GCC unroll 2
    for (size_t at = 0; at < size; at += sizeof(__m256i)) {
        const __m256i bytes = load(text.data + at);
        const __m256i buckets = _mm256_and_si256(
            _mm256_shuffle_epi8(by_low, _mm256_and_si256(bytes, four_bits)),
            _mm256_shuffle_epi8(by_high, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), four_bits)));
        const uint32_t passed =
            ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256()));
        memcpy((uint8_t *)bitmap + at / 8, &passed, sizeof passed);
    }
    return size;
}

TARGET_AVX2 void mark_places_avx2(const uint64_t *bitmap, size_t words, uint8_t places,
                                  uint8_t *marks) {
    for (size_t i = 0; i < words; i += AVX2_WORDS) {
        const __m256i here = load(bitmap + i);
        const __m256i next = load(bitmap + i + 1);
        __m256i starts = here;
#pragma GCC unroll 8
        for (int place = 1; place < WORD_BYTES; place++) {
            if (places >> place & 1) {
                starts =
                    _mm256_and_si256(starts, _mm256_or_si256(_mm256_srli_epi64(here, place),
                                                             _mm256_slli_epi64(next, 64 - place)));
            }
        }
        _mm256_storeu_si256((void *)(marks + i * WORD_BYTES), starts);
    }
}

#endif
