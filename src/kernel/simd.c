#include "kernel/simd.h"

#ifdef __x86_64__
#ifdef HAVE_SYS_PLATFORM_X86_H
// The dynamic linker has asked the CPU already, and in a virtual machine each question is a trap.
#include <sys/platform/x86.h>
#define CPU_HAS(libc_name, compiler_name) CPU_FEATURE_ACTIVE(libc_name)
#else
#define CPU_HAS(libc_name, compiler_name) __builtin_cpu_supports(compiler_name)
#endif
#endif

enum simd simd_detect(void) {
#ifdef __x86_64__
    if (CPU_HAS(AVX2, "avx2") && CPU_HAS(BMI1, "bmi") && CPU_HAS(BMI2, "bmi2")) {
        const bool has_avx512 = CPU_HAS(AVX512BW, "avx512bw") && CPU_HAS(AVX512_VBMI, "avx512vbmi");
        return has_avx512 ? SIMD_AVX512 : SIMD_AVX2;
    }
#endif
#ifdef USES_NEON
    return SIMD_NEON;
#else
    return SIMD_NONE;
#endif
}

bool simd_includes(enum simd level, enum simd needed) {
    return needed == SIMD_NONE || needed == level || (needed == SIMD_AVX2 && level == SIMD_AVX512);
}

const char *simd_name(enum simd level) {
    static const char names[SIMD_COUNT][8] = {
        [SIMD_NONE] = "none", [SIMD_AVX2] = "avx2", [SIMD_AVX512] = "avx512", [SIMD_NEON] = "neon"};
    return names[level];
}
