// Growable arrays. A zeroed vector is empty; free(vector.items) releases one.
#ifndef PDGREP_BASE_VECTOR_H
#define PDGREP_BASE_VECTOR_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

#define VECTOR_OF(type) \
    type *items;        \
    size_t count;       \
    size_t capacity

// Makes room for `extra` more items.
#define VECTOR_RESERVE(vector, extra)                                          \
    ((vector)->capacity - (vector)->count >= (extra) && (vector)->items        \
         ? (void)0                                                             \
         : (void)((vector)->items = grow((vector)->items, &(vector)->capacity, \
                                         (vector)->count + (extra), sizeof *(vector)->items)))

// Appends an item. The item is evaluated after the array may have moved, and must not push to the
// same vector.
#define VECTOR_PUSH(vector, item) \
    (VECTOR_RESERVE(vector, 1), (vector)->items[(vector)->count] = (item), (void)(vector)->count++)

struct u32_list {
    VECTOR_OF(uint32_t);
};

// A view of numbers that someone else owns.
struct u32_view {
    const uint32_t *items;
    size_t count;
};

// A view of the numbers that are listed, valid to the end of the enclosing braces.
#define U32_VIEW(...)                                   \
    ((struct u32_view){(const uint32_t[]){__VA_ARGS__}, \
                       COUNT_OF(((const uint32_t[]){__VA_ARGS__}))})

static inline void u32_push(struct u32_list *list, uint32_t item) {
    VECTOR_PUSH(list, item);
}

static inline struct u32_view u32_all(const struct u32_list *list) {
    return (struct u32_view){list->items, list->count};
}

void u32_append(struct u32_list *list, struct u32_view more);
// For qsort: compares items that start with a number.
int u32_compare(const void *left, const void *right);

// Drops the repeats among sorted items, and returns how many items are left.
size_t u32_drop_repeats(uint32_t *items, size_t count);
// Adds sorted items to a sorted list, and drops repeats.
void u32_merge(struct u32_list *sorted, struct u32_view more);
// The index of the first item that is not below `value`.
size_t u32_lower_bound(struct u32_view sorted, uint32_t value);
// Whether the value is in one of the ranges that sorted bounds make: first, end, first, end, ...
static inline bool bounds_have(struct u32_view bounds, uint32_t value) {
    return u32_lower_bound(bounds, value + 1) % 2 == 1;
}
// Whether the items are sorted, and none repeats.
bool u32_is_increasing(struct u32_view list);
bool u32_contains(struct u32_view sorted, uint32_t value);

#endif
