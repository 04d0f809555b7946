// Sorts 32-bit numbers.
#ifndef PDGREP_BASE_U32_SORT_H
#define PDGREP_BASE_U32_SORT_H

#include <stddef.h>
#include <stdint.h>

// Sorts in place, drops repeats, and returns how many items are left.
size_t u32_sort_unique(uint32_t *items, size_t count);

#endif
