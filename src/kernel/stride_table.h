// A DFA's table widened to take two or four bytes in one step. Private to this layer.
//
// It has a column for every string of classes, read as a number in base `classes`. So it is for
// automata with few classes; text visits only a small part of it.
#ifndef PDGREP_KERNEL_STRIDE_TABLE_H
#define PDGREP_KERNEL_STRIDE_TABLE_H

#include "kernel/classifier.h"
#include "kernel/kernel.h"

// An entry holds the next row, a bit for each byte that enters a marked state, and on top the
// highest state entered, so that the greatest entry has the greatest peak.
#define ENTRY_ROW 0xFFFFU
#define ENTRY_MARKS_SHIFT 16
#define ENTRY_MARKS (0xFU << ENTRY_MARKS_SHIFT)
#define ENTRY_PEAK_SHIFT 20

#define STRIDE_MAP_STATES 16

struct stride_table {
    struct classifier classifier;
    uint32_t stride;
    uint32_t columns;
    // For up to STRIDE_MAP_STATES states: the next state from each, by column. The maps follow the
    // entries in memory.
    uint8_t (*maps)[STRIDE_MAP_STATES];
    uint32_t entries[];
};

// The bytes in a step, or zero if the table would be too large.
uint32_t stride_for(uint32_t states, uint32_t classes);
// The result is a single allocation. stride_for must not be zero for the table.
struct stride_table *stride_table_new(const struct table *table);

#endif
