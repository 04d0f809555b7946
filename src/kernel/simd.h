// Which vector instructions may be used. One binary holds every variant for its architecture.
#ifndef PDGREP_KERNEL_SIMD_H
#define PDGREP_KERNEL_SIMD_H

#include <stdbool.h>

enum simd {
    SIMD_NONE,
    SIMD_AVX2,
    SIMD_AVX512, // with BW and VBMI: Ice Lake, Zen 4 and later
    SIMD_NEON,   // every aarch64 CPU has it
    SIMD_COUNT,
};

#if defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define USES_NEON
#endif

#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512vbmi,bmi,bmi2,popcnt")))

// The best vector instructions that this CPU has.
enum simd simd_detect(void);
// Whether a CPU that has `level` also has `needed`.
bool simd_includes(enum simd level, enum simd needed);
const char *simd_name(enum simd level);

#endif
