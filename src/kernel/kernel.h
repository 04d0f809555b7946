// Kernels: inner loops that run a DFA over several parts of a text at once.
//
// The sequential loop waits for each lookup before it can start the next. A kernel hides that wait
// by running several parts, its lanes, in step. It knows nothing of patterns, lines, speculation or
// costs: it is told each lane's initial state, and reports the final ones.
#ifndef PDGREP_KERNEL_KERNEL_H
#define PDGREP_KERNEL_KERNEL_H

#include "base/bytes.h"
#include "kernel/simd.h"

#define MOST_LANES 64
// The length of a lane is a multiple of this.
#define LANE_STEP 16
// No kernel's run_all takes a table of more states.
#define MOST_SHUFFLED_STATES 128

struct table {
    uint32_t states;
    uint32_t classes;
    uint32_t first_marked; // states from here on are reported when they are entered
    uint8_t class_of[256];
    // Premultiplied: the row of a state starts at state * classes, and each entry is such a start.
    uint32_t *next;
    void *layout; // the transitions, arranged as the kernel in use wants them
};

// Lane I runs over the `length` bytes at text + I * length.
struct lanes {
    const uint8_t *text;
    size_t length;
    uint32_t states[MOST_LANES]; // initial, then final
    // If not NULL: a clear bit for each byte of the text, lowest bit first, which the kernel sets
    // where a byte leads to a marked state.
    uint8_t *marks;
    uint32_t peaks[MOST_LANES]; // with `marks`: the highest marked state entered, if any was
};

// How a kernel would run a table of some size. match/costs.c puts a price on these facts.
struct kernel_fit {
    bool holds;      // if it is false, the kernel cannot run such a table
    uint32_t banks;  // AVX-512 and NEON shuffles: the parts of the table that each step looks up
    uint32_t stride; // the stride kernel: the bytes that one lookup takes in
};

struct kernel {
    const char *name;
    enum simd needs;
    uint32_t lanes;
    struct kernel_fit (*fit)(uint32_t states, uint32_t classes);
    // Returns the layout, a single allocation.
    void *(*lay_out)(const struct table *table);
    // Needs the table's layout, and lanes that are not empty.
    void (*run)(const struct table *table, struct lanes *lanes);

    // Optional: runs one text from every state at once, for tables of up to `most_shuffled` states.
    void (*run_all)(const struct table *table, struct bytes text,
                    uint8_t final[MOST_SHUFFLED_STATES]);
    uint32_t most_shuffled;
};

extern const struct kernel sequential_kernel;
extern const struct kernel interleaved_kernel;
extern const struct kernel gather_kernel;
extern const struct kernel columns_kernel;
extern const struct kernel stride_kernel;
extern const struct kernel shuffle_avx2_kernel;
extern const struct kernel shuffle_avx512_kernel;
extern const struct kernel shuffle_neon_kernel;

// The kernels of this build, whether or not the CPU runs them. NULL past the last.
const struct kernel *kernel_at(size_t index);

// NULL if this build has no kernel of this name.
const struct kernel *kernel_named(const char *name);

// The paper's Listing 1, from a state to a state.
uint32_t table_run(const struct table *table, uint32_t state, struct bytes text);

// The row that a byte leads to from a row.
static inline uint32_t table_step(const struct table *table, uint32_t row, uint8_t byte) {
    return table->next[(size_t)row + table->class_of[byte]];
}

static inline void mark_byte(uint8_t *marks, size_t offset) {
    marks[offset / 8] |= (uint8_t)(1U << offset % 8);
}

#endif
