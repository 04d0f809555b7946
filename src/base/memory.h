// Allocation with size arithmetic that cannot overflow. No function here returns NULL.
#ifndef PDGREP_BASE_MEMORY_H
#define PDGREP_BASE_MEMORY_H

#include <stddef.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define CACHE_LINE 64
#define HUGE_PAGE (2 * MIB)

// For a function that is specialised by the constants that its callers pass.
#define SPECIALISED static inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect((condition), 0)

// Each program defines this, because only a program may decide how its process ends.
_Noreturn void out_of_memory(void);

__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);
__attribute__((returns_nonnull)) void *allocate_zeroed(size_t count, size_t size);
// The block starts on a cache line.
__attribute__((returns_nonnull)) void *allocate_aligned(size_t size);
// Likewise, and zeroed: for items that threads must not share a cache line of.
__attribute__((returns_nonnull)) void *allocate_lines(size_t count, size_t size);
__attribute__((returns_nonnull)) void *reallocate(void *memory, size_t count, size_t size);
// Makes room for `needed` items, at least doubling *capacity.
__attribute__((returns_nonnull)) void *grow(void *items, size_t *capacity, size_t needed,
                                            size_t size);
__attribute__((returns_nonnull)) char *copy_string(const char *text, size_t size);

#define NEW(type) ((type *)allocate_zeroed(1, sizeof(type)))

#endif
