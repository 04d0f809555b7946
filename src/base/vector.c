#include "base/vector.h"

#include <string.h>

void u32_append(struct u32_list *list, struct u32_view more) {
    if (more.count > 0) {
        VECTOR_RESERVE(list, more.count);
        memcpy(list->items + list->count, more.items, more.count * sizeof *more.items);
        list->count += more.count;
    }
}

int u32_compare(const void *left, const void *right) {
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

size_t u32_drop_repeats(uint32_t *items, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || items[kept - 1] != items[i]) {
            items[kept++] = items[i];
        }
    }
    return kept;
}

void u32_merge(struct u32_list *sorted, struct u32_view more) {
    size_t old = sorted->count;
    VECTOR_RESERVE(sorted, more.count);
    sorted->count += more.count;
    for (size_t out = sorted->count; more.count > 0;) {
        const bool take_old = old > 0 && sorted->items[old - 1] > more.items[more.count - 1];
        sorted->items[--out] = take_old ? sorted->items[--old] : more.items[--more.count];
    }
    sorted->count = u32_drop_repeats(sorted->items, sorted->count);
}

size_t u32_lower_bound(struct u32_view sorted, uint32_t value) {
    size_t low = 0;
    size_t high = sorted.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (sorted.items[middle] < value) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool u32_is_increasing(struct u32_view list) {
    for (size_t i = 1; i < list.count; i++) {
        if (list.items[i - 1] >= list.items[i]) {
            return false;
        }
    }
    return true;
}

bool u32_contains(struct u32_view sorted, uint32_t value) {
    const size_t at = u32_lower_bound(sorted, value);
    return at < sorted.count && sorted.items[at] == value;
}
