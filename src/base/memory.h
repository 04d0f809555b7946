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

// Ends the process. Each program defines this function, because only a program may decide how its
// process ends.
_Noreturn void out_of_memory(void);

__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);
__attribute__((returns_nonnull)) void *allocate_zeroed(size_t count, size_t size);
// The memory starts on a cache line.
__attribute__((returns_nonnull)) void *allocate_aligned(size_t size);
// Zeroed memory that starts on a cache line, and shares none with another allocation.
__attribute__((returns_nonnull)) void *allocate_cache_aligned(size_t count, size_t size);
// Grows an array from allocate_cache_aligned, which may be NULL. The new items are zeroed.
__attribute__((returns_nonnull)) void *extend_cache_aligned(void *items, size_t old_count,
                                                            size_t count, size_t size);
__attribute__((returns_nonnull)) void *reallocate(void *memory, size_t count, size_t size);
// Makes room for `needed` items, at least doubling *capacity.
__attribute__((returns_nonnull)) void *grow(void *items, size_t *capacity, size_t needed,
                                            size_t size);
// A copy of `size` bytes, with a NUL after them.
__attribute__((returns_nonnull)) char *copy_string(const char *text, size_t size);

// One zeroed object of the type.
#define NEW(type) ((type *)allocate_zeroed(1, sizeof(type)))

#endif
