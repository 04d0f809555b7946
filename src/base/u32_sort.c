#include "base/u32_sort.h"

#include "base/radix_sort.h"

#include <stdlib.h>

// Most lists are short and nearly sorted, where insertion beats a radix sort's counting.
#define INSERTION_SORT_LIMIT 48

static void insertion_sort(uint32_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const uint32_t item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1] > item; at--) {
            items[at] = items[at - 1];
        }
        items[at] = item;
    }
}

static void sort_as_u64(uint32_t *items, size_t count) {
    struct u64_list wide = {0};
    struct u64_list spare = {0};
    VECTOR_RESERVE(&wide, count);
    for (size_t i = 0; i < count; i++) {
        wide.items[i] = items[i];
    }
    wide.count = count;
    radix_sort(&wide, &spare);
    for (size_t i = 0; i < count; i++) {
        items[i] = u64_low(wide.items[i]);
    }
    free(wide.items);
    free(spare.items);
}

size_t u32_sort_unique(uint32_t *items, size_t count) {
    if (count <= INSERTION_SORT_LIMIT) {
        insertion_sort(items, count);
    } else {
        sort_as_u64(items, count);
    }
    return u32_drop_repeats(items, count);
}
