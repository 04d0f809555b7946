// What the shuffle kernels share. Private to this layer.
//
// A shuffle instruction looks up every byte of a register in a small table. With a state in each
// byte, that is one step for 64 lanes. The lanes' text lies far apart, so 16 bytes of each are
// loaded and transposed, which gives 16 vectors: one for each step.
//
// The same instruction can instead hold all states of one text, and step them by one byte. That is
// slower, but needs no initial state, so it serves the automata whose runs never converge.
#ifndef PDGREP_KERNEL_SHUFFLE_H
#define PDGREP_KERNEL_SHUFFLE_H

#include "base/bits.h"
#include "kernel/kernel.h"

#define BANK_SIZE 256
// run_all cuts its text into this many parts, to have that many shuffles in flight.
#define ALL_STATES_PARTS 4

// Transitions as bytes: the next state is banks[bank_of[byte]][offset_of[byte] + state].
struct banks {
    uint8_t offset_of[256];
    uint8_t bank_of[256];
    uint8_t banks[][BANK_SIZE];
};

// A bank holds whole columns. There must be at most BANK_SIZE states.
static inline uint32_t banks_needed(uint32_t states, uint32_t classes) {
    const uint32_t per_bank = BANK_SIZE / states;
    return (classes + per_bank - 1) / per_bank;
}

// For a table of at most BANK_SIZE states. A spare bank follows the last, so that a whole vector
// can be loaded from the start of any class's column.
struct banks *banks_new(const struct table *table);

// The next state from each state, on this byte.
static inline const uint8_t *banks_column(const struct banks *banks, uint8_t byte) {
    return banks->banks[banks->bank_of[byte]] + banks->offset_of[byte];
}

// Ends a run_all: takes each state through the maps of the parts, and then runs the bytes that were
// left over.
void shuffle_finish_all(const struct table *table, uint8_t maps[][MOST_SHUFFLED_STATES],
                        size_t parts, struct bytes leftover, uint8_t final[MOST_SHUFFLED_STATES]);

// Copies each lane's state into a byte.
static inline void shuffle_narrow(const uint32_t *wide, uint8_t narrow[MOST_LANES]) {
    for (size_t lane = 0; lane < MOST_LANES; lane++) {
        narrow[lane] = (uint8_t)wide[lane];
    }
}

// Copies each lane's state out of its byte.
static inline void shuffle_widen(const uint8_t narrow[MOST_LANES], uint32_t *wide) {
    for (size_t lane = 0; lane < MOST_LANES; lane++) {
        wide[lane] = narrow[lane];
    }
}

// Stores the marks of 16 steps. Each lane's are in its byte of the two halves.
static inline void shuffle_store_marks(const struct lanes *lanes, size_t at, uint64_t marked_lanes,
                                       uint8_t halves[2][MOST_LANES]) {
    uint8_t *first = lanes->marks + at / 8;
    const size_t stride = lanes->length / 8;
    while (marked_lanes) {
        const size_t lane = bits_pop(&marked_lanes);
        first[lane * stride] = halves[0][lane];
        first[lane * stride + 1] = halves[1][lane];
    }
}

#endif
