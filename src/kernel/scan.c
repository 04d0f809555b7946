#include "kernel/scan.h"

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
