// The scans for NEON.
#include "kernel/census.h"

#ifdef USES_NEON

#include "kernel/neon.h"

#define WIDTH ((size_t)16)

// All ones for each byte that has an LF after it.
SPECIALISED uint8x16_t before_lf(const uint8_t *bytes) {
    return vceqq_u8(vld1q_u8(bytes + 1), vdupq_n_u8('\n'));
}

SPECIALISED bool is_plain(const uint8_t *bytes, bool only_ascii, bool allows_crlf) {
    int8x16_t lowest_signed = vdupq_n_s8(CENSUS_LEAST_PLAIN);
    uint8x16_t lowest = vdupq_n_u8(CENSUS_LEAST_PLAIN);
#pragma GCC unroll 16
    for (size_t at = 0; at < CENSUS_STEP; at += WIDTH) {
        int8x16_t flipped =
            vreinterpretq_s8_u8(veorq_u8(vld1q_u8(bytes + at), vdupq_n_u8(CENSUS_FLIP)));
        flipped =
            allows_crlf ? vqsubq_s8(flipped, vreinterpretq_s8_u8(before_lf(bytes + at))) : flipped;
        lowest_signed = vminq_s8(lowest_signed, flipped);
        lowest = vminq_u8(lowest, vreinterpretq_u8_s8(flipped));
    }
    return (only_ascii ? vminvq_s8(lowest_signed) : vminvq_u8(lowest)) == CENSUS_LEAST_PLAIN;
}

static struct census full_census(struct bytes text) {
    static const uint8_t entries[WIDTH] = {CENSUS_CONTROLS};
    const uint8x16_t table = vld1q_u8(entries);
    uint8x16_t lowest = vdupq_n_u8(1);
    uint8x16_t all = lowest;
    uint8x16_t controls = vdupq_n_u8(0);
    size_t at = 0;
    for (; at + WIDTH < text.size; at += WIDTH) {
        const uint8x16_t bytes = vld1q_u8(text.data + at);
        const uint8x16_t wanted = vqtbl1q_u8(table, vandq_u8(bytes, vdupq_n_u8(0xF)));
        lowest = vminq_u8(lowest, bytes);
        all = vorrq_u8(all, bytes);
        controls = vorrq_u8(controls, vbicq_u8(vceqq_u8(bytes, wanted), before_lf(text.data + at)));
    }
    const struct census of_vectors = {.has_nul = vminvq_u8(lowest) == 0,
                                      .is_ascii = vmaxvq_u8(all) < 0x80,
                                      .has_controls = vmaxvq_u8(controls) != 0};
    return census_join(of_vectors, scalar_scans.census(bytes_from(text, at)));
}

static struct census census(struct bytes text) {
    return census_with(is_plain, full_census, text);
}

static size_t count(struct bytes text, uint8_t byte) {
    const uint8x16_t wanted = vdupq_n_u8(byte);
    size_t total = 0;
    size_t at = 0;
    while (at + WIDTH <= text.size) {
        // A comparison gives -1, and a byte holds 255 of those.
        uint8x16_t counts = vdupq_n_u8(0);
        for (const size_t end = MIN(at + 255 * WIDTH, text.size); at + WIDTH <= end; at += WIDTH) {
            counts = vsubq_u8(counts, vceqq_u8(vld1q_u8(text.data + at), wanted));
        }
        total += vaddlvq_u8(counts);
    }
    return total + scalar_scans.count(bytes_from(text, at), byte);
}

// Non-zero at the candidates among 16 positions.
SPECIALISED uint8x16_t test_quarter(size_t count, bool comparing, const struct probes *probes,
                                    const uint8_t *positions) {
    uint8x16_t buckets = vdupq_n_u8(0xFF);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        const struct probe *probe = &probes->each[i];
        const uint8x16_t bytes = vld1q_u8(positions + probe->offset);
        const uint8x16_t passed =
            comparing ? vceqq_u8(vorrq_u8(bytes, vdupq_n_u8(probe->ignored_bits)),
                                 vdupq_n_u8(probe->value))
                      : vandq_u8(vqtbl1q_u8(vld1q_u8(probe->by_low_four),
                                            vandq_u8(bytes, vdupq_n_u8(0xF))),
                                 vqtbl1q_u8(vld1q_u8(probe->by_high_four), vshrq_n_u8(bytes, 4)));
        buckets = vandq_u8(buckets, passed);
    }
    return buckets;
}

SPECIALISED void test_window(size_t count, bool comparing, const struct probes *probes,
                             const uint8_t *positions, uint8x16_t quarters[4]) {
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        quarters[i] = test_quarter(count, comparing, probes, positions + i * WIDTH);
    }
}

SPECIALISED uint64_t find_with(size_t count, bool comparing, const struct probes *probes,
                               struct bytes text, size_t *cursor) {
    size_t at = *cursor;
    for (; at + PROBE_WINDOW + probes->reach <= text.size; at += PROBE_WINDOW) {
        uint8x16_t quarters[4];
        test_window(count, comparing, probes, text.data + at, quarters);
        const uint8x16_t any =
            vorrq_u8(vorrq_u8(quarters[0], quarters[1]), vorrq_u8(quarters[2], quarters[3]));
        if (UNLIKELY(vmaxvq_u32(vreinterpretq_u32_u8(any)) != 0)) {
            *cursor = at + PROBE_WINDOW;
            return nonzero_bytes(quarters);
        }
    }
    *cursor = at;
    return scalar_scans.find(probes, text, cursor);
}

static uint64_t find(const struct probes *probes, struct bytes text, size_t *at) {
    return probes->comparable ? WITH_PROBE_COUNT(probes->count, find_with, true, probes, text, at)
                              : WITH_PROBE_COUNT(probes->count, find_with, false, probes, text, at);
}

SPECIALISED void mark_with(size_t count, bool comparing, const struct probes *probes,
                           const uint8_t *text, size_t windows, uint8_t *restrict marks) {
    for (size_t i = 0; i < windows; i++) {
        uint8x16_t quarters[4];
        test_window(count, comparing, probes, text + i * PROBE_WINDOW, quarters);
        store_word(marks + i * WORD_BYTES, nonzero_bytes(quarters));
    }
}

static void mark(const struct probes *probes, const uint8_t *text, size_t windows, uint8_t *marks) {
    if (probes->comparable) {
        WITH_PROBE_COUNT(probes->count, mark_with, true, probes, text, windows, marks);
    } else {
        WITH_PROBE_COUNT(probes->count, mark_with, false, probes, text, windows, marks);
    }
}

static void take_marks(uint8_t *marks, size_t count, uint32_t base, struct u32_list *offsets) {
    scalar_scans.take_marks(marks, count, base, offsets);
}

const struct scans neon_scans = {.simd = SIMD_NEON,
                                 .census = census,
                                 .count = count,
                                 .find = find,
                                 .mark = mark,
                                 .take_marks = take_marks};

#endif
