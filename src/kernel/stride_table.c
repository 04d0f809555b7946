#include "kernel/stride_table.h"

#include <stdlib.h>

#define MOST_STATES (1U << (32 - ENTRY_PEAK_SHIFT))
#define MOST_CLASSES 127 // the kernel weighs a class by a signed byte

uint32_t stride_for(uint32_t states, uint32_t classes) {
    const uint64_t pairs = (uint64_t)classes * classes;
    if (states > MOST_STATES || classes > MOST_CLASSES || states * pairs > ENTRY_ROW) {
        return 0;
    }
    return states * pairs * pairs > ENTRY_ROW ? 2 : 4;
}

// Doubles the bytes of a step. The narrow entries have states for rows, and the wide ones have
// those times `scale`.
static void widen(const uint32_t *narrow, size_t states, size_t columns, unsigned bytes,
                  uint32_t scale, uint32_t *wide) {
    for (const uint32_t *first = narrow; first < narrow + states * columns; first++) {
        const uint32_t *row = narrow + (*first & ENTRY_ROW) * columns;
        for (const uint32_t *second = row; second < row + columns; second++) {
            const uint32_t peak = MAX(*first, *second) >> ENTRY_PEAK_SHIFT;
            const uint32_t marks = (*first & ENTRY_MARKS) | (*second & ENTRY_MARKS) << bytes;
            const uint32_t next = (*second & ENTRY_ROW) * scale;
            *wide++ = peak << ENTRY_PEAK_SHIFT | marks | next;
        }
    }
}

static void fill_entries(struct stride_table *wide, const struct table *table) {
    const size_t states = table->states;
    const uint32_t pairs = table->classes * table->classes;
    uint32_t *by_one = allocate(states * (table->classes + pairs), sizeof *by_one);
    uint32_t *by_two = by_one + states * table->classes;
    for (size_t i = 0; i < states * table->classes; i++) {
        const uint32_t state = table->next[i] / table->classes;
        const uint32_t mark = state >= table->first_marked ? 1U << ENTRY_MARKS_SHIFT : 0;
        by_one[i] = state << ENTRY_PEAK_SHIFT | mark | state;
    }
    if (wide->stride == 2) {
        widen(by_one, states, table->classes, 1, wide->columns, wide->entries);
    } else {
        widen(by_one, states, table->classes, 1, 1, by_two);
        widen(by_two, states, pairs, 2, wide->columns, wide->entries);
    }
    free(by_one);
}

struct stride_table *stride_table_new(const struct table *table) {
    const uint32_t stride = stride_for(table->states, table->classes);
    const uint32_t pairs = table->classes * table->classes;
    const uint32_t columns = stride == 2 ? pairs : pairs * pairs;
    const size_t entries = (size_t)table->states * columns;
    const size_t maps = table->states <= STRIDE_MAP_STATES ? columns : 0;
    struct stride_table *wide = allocate_cache_aligned(
        1, sizeof *wide + entries * sizeof(uint32_t) + maps * STRIDE_MAP_STATES);
    wide->stride = stride;
    wide->columns = columns;
    wide->maps = (void *)(wide->entries + entries);
    classifier_init(&wide->classifier, table->class_of);
    fill_entries(wide, table);
    for (size_t column = 0; column < maps; column++) {
        for (size_t state = 0; state < table->states; state++) {
            const uint32_t row = wide->entries[state * columns + column] & ENTRY_ROW;
            wide->maps[column][state] = (uint8_t)(row / columns);
        }
    }
    return wide;
}
