// Picks among the variants at run time.
#include "kernel/kernel.h"
#include "kernel/scan.h"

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
        return CPU_HAS(AVX512BW, "avx512bw") && CPU_HAS(AVX512_VBMI, "avx512vbmi") ? SIMD_AVX512
                                                                                   : SIMD_AVX2;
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
    static const char names[SIMD_COUNT][8] = {"none", "avx2", "avx512", "neon"};
    return names[level];
}

const struct kernel *kernel_at(size_t index) {
    static const struct kernel *const kernels[] = {
        &sequential_kernel,   &interleaved_kernel,
#ifdef __x86_64__
        &gather_kernel,       &stride_kernel,      &shuffle_avx2_kernel, &shuffle_avx512_kernel,
#endif
#ifdef USES_NEON
        &shuffle_neon_kernel,
#endif
    };
    return index < COUNT_OF(kernels) ? kernels[index] : NULL;
}

const struct kernel *kernel_named(const char *name) {
    size_t index = 0;
    while (kernel_at(index) && strcmp(kernel_at(index)->name, name) != 0) {
        index++;
    }
    return kernel_at(index);
}

const struct scans *scans_for(enum simd level) {
    switch (level) {
#ifdef __x86_64__
    case SIMD_AVX512:
        return &avx512_scans;
    case SIMD_AVX2:
        return &avx2_scans;
#endif
#ifdef USES_NEON
    case SIMD_NEON:
        return &neon_scans;
#endif
    default:
        return &scalar_scans;
    }
}
