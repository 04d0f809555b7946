#include "kernel/kernel.h"

const struct kernel *kernel_at(size_t index) {
    static const struct kernel *const kernels[] = {
        &sequential_kernel,   &interleaved_kernel,
#ifdef __x86_64__
        &gather_kernel,       &columns_kernel,        &stride_kernel,
        &shuffle_avx2_kernel, &shuffle_avx512_kernel,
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
