// The kernels that need no vector unit. `sequential` is the paper's Listing 1, and the twin that
// the others are tested against. `interleaved` is eight copies of it in one loop, so that the CPU
// has eight lookups in flight.
#include "kernel/kernel.h"

#define INTERLEAVED_LANES 8

uint32_t table_run(const struct table *table, uint32_t state, struct bytes text) {
    uint32_t row = state * table->classes;
    for (size_t at = 0; at < text.size; at++) {
        row = table_step(table, row, text.data[at]);
    }
    return row / table->classes;
}

__attribute__((noinline)) static void report(const struct table *table, struct lanes *lanes,
                                             size_t lane, size_t at, size_t row) {
    mark_byte(lanes->marks, lane * lanes->length + at);
    lanes->peaks[lane] = MAX(lanes->peaks[lane], (uint32_t)row / table->classes);
}

SPECIALISED void run(const struct table *table, struct lanes *lanes, size_t count, bool marking) {
    const uint32_t *next = table->next;
    const size_t first_marked = (size_t)table->first_marked * table->classes;
    const size_t length = lanes->length;
    const uint8_t *text = lanes->text;
    size_t rows[INTERLEAVED_LANES];
    for (size_t lane = 0; lane < count; lane++) {
        rows[lane] = (size_t)lanes->states[lane] * table->classes;
        lanes->peaks[lane] = 0;
    }
    for (size_t at = 0; at < length; at++) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < count; lane++) {
            rows[lane] = next[rows[lane] + table->class_of[text[lane * length + at]]];
            if (marking && UNLIKELY(rows[lane] >= first_marked)) {
                report(table, lanes, lane, at, rows[lane]);
            }
        }
    }
    for (size_t lane = 0; lane < count; lane++) {
        lanes->states[lane] = (uint32_t)(rows[lane] / table->classes);
    }
}

static void run_sequential(const struct table *table, struct lanes *lanes) {
    run(table, lanes, 1, lanes->marks != NULL);
}

static void run_interleaved(const struct table *table, struct lanes *lanes) {
    if (lanes->marks) {
        run(table, lanes, INTERLEAVED_LANES, true);
    } else {
        run(table, lanes, INTERLEAVED_LANES, false);
    }
}

// Real text visits few of a large table's rows, so size costs less than it does on random input.
static double cache_factor(uint32_t states, uint32_t classes) {
    const size_t size = (size_t)states * classes * sizeof(uint32_t);
    return 1 + 0.4 * (size > 64 * KIB) + 0.8 * (size > MIB);
}

static double sequential_cost(uint32_t states, uint32_t classes) {
    return 1.7 * cache_factor(states, classes);
}

static double interleaved_cost(uint32_t states, uint32_t classes) {
    return 0.35 * cache_factor(states, classes);
}

const struct kernel sequential_kernel = {
    .name = "sequential", .lanes = 1, .cost = sequential_cost, .run = run_sequential};

const struct kernel interleaved_kernel = {.name = "interleaved",
                                          .lanes = INTERLEAVED_LANES,
                                          .cost = interleaved_cost,
                                          .run = run_interleaved};
