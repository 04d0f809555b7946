// Sorts 64-bit numbers in linear time.
#ifndef PDGREP_BASE_RADIX_SORT_H
#define PDGREP_BASE_RADIX_SORT_H

#include "base/vector.h"

struct u64_list {
    VECTOR_OF(uint64_t);
};

// A number that sorts by `high` first, and then by `low`.
static inline uint64_t u64_of_halves(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

static inline uint32_t u64_high(uint64_t number) {
    return (uint32_t)(number >> 32);
}

static inline uint32_t u64_low(uint64_t number) {
    return (uint32_t)number;
}

// `spare` is working memory, which the caller keeps or frees. The two lists may swap their memory.
void radix_sort(struct u64_list *list, struct u64_list *spare);

#endif
