// What the NEON kernel and scans share. Private to this layer.
#ifndef PDGREP_KERNEL_NEON_H
#define PDGREP_KERNEL_NEON_H

#include <arm_neon.h>

// A bit for each of 64 bytes that is not zero. NEON has no one instruction for it.
static inline uint64_t nonzero_bytes(const uint8x16_t vectors[4]) {
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201U));
    uint8x16_t bits[4];
    for (int i = 0; i < 4; i++) {
        bits[i] = vandq_u8(vtstq_u8(vectors[i], vectors[i]), weights);
    }
    const uint8x16_t sums = vpaddq_u8(vpaddq_u8(bits[0], bits[1]), vpaddq_u8(bits[2], bits[3]));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
}

#endif
