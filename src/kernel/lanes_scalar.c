// The kernels that need no vector unit. `sequential` is the paper's Listing 1, which the others are
// tested against. `interleaved` is eight copies of that loop in one loop, so that the CPU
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

// The loop is short of registers, so it does not stop for marks. It stores each row that it
// reaches, and only a group of steps that has a marked one is looked at again.
static void report(const struct table *table, struct lanes *lanes, size_t at, size_t lane,
                   const uint32_t visited[LANE_STEP]) {
    const uint32_t first_marked = table->first_marked * table->classes;
    uint32_t marks = 0;
    uint32_t peak = 0;
#pragma GCC unroll 16
    for (size_t step = 0; step < LANE_STEP; step++) {
        marks |= (uint32_t)(visited[step] >= first_marked) << step;
        peak = MAX(peak, visited[step]);
    }
    uint8_t *first = lanes->marks + (lane * lanes->length + at) / 8;
    first[0] = (uint8_t)marks;
    first[1] = (uint8_t)(marks >> 8);
    lanes->peaks[lane] = MAX(lanes->peaks[lane], peak / table->classes);
}

// Compilers turn this branch-free loop into a few vector instructions on any CPU.
SPECIALISED bool any_marked(const uint32_t visited[LANE_STEP], uint32_t first_marked) {
    uint32_t all_below = UINT32_MAX;
    for (size_t step = 0; step < LANE_STEP; step++) {
        all_below &= visited[step] - first_marked;
    }
    return all_below >> 31 == 0;
}

// The layout has the column of each byte, which saves an addition in every step.
static void *lay_out(const struct table *table) {
    const uint32_t **columns = allocate(256, sizeof *columns);
    for (size_t byte = 0; byte < 256; byte++) {
        columns[byte] = table->next + table->class_of[byte];
    }
    return columns;
}

// LANE_STEP bytes of every lane, copied together so that one register reaches them all.
struct step {
    uint8_t text[INTERLEAVED_LANES][LANE_STEP];
    uint32_t visited[INTERLEAVED_LANES][LANE_STEP];
};

// If the steps are unrolled too, the compiler reorders them until the rows spill out of registers.
SPECIALISED void walk(const uint32_t *const *columns, size_t rows[INTERLEAVED_LANES], size_t count,
                      bool marking, struct step *step) {
#pragma GCC unroll 1
    for (size_t i = 0; i < LANE_STEP; i++) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < count; lane++) {
            rows[lane] = columns[step->text[lane][i]][rows[lane]];
            if (marking) {
                step->visited[lane][i] = (uint32_t)rows[lane];
            }
        }
    }
}

SPECIALISED void run(const struct table *table, struct lanes *lanes, size_t count, bool marking) {
    const uint32_t first_marked = table->first_marked * table->classes;
    const size_t length = lanes->length;
    size_t rows[INTERLEAVED_LANES];
#pragma GCC unroll 8
    for (size_t lane = 0; lane < count; lane++) {
        rows[lane] = (size_t)lanes->states[lane] * table->classes;
        lanes->peaks[lane] = 0;
    }
    for (size_t at = 0; at < length; at += LANE_STEP) {
        struct step step;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < count; lane++) {
            memcpy(step.text[lane], lanes->text + lane * length + at, LANE_STEP);
        }
        walk(table->layout, rows, count, marking, &step);
        for (size_t lane = 0; lane < count && marking; lane++) {
            if (any_marked(step.visited[lane], first_marked)) {
                report(table, lanes, at, lane, step.visited[lane]);
            }
        }
    }
#pragma GCC unroll 8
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

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    (void)states;
    (void)classes;
    return (struct kernel_fit){.holds = true};
}

const struct kernel sequential_kernel = {
    .name = "sequential", .lanes = 1, .fit = fit, .lay_out = lay_out, .run = run_sequential};

const struct kernel interleaved_kernel = {.name = "interleaved",
                                          .lanes = INTERLEAVED_LANES,
                                          .fit = fit,
                                          .lay_out = lay_out,
                                          .run = run_interleaved};
