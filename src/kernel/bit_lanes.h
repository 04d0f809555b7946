// Runs a bit-parallel NFA over four parts of a text at once, for patterns that have no small DFA.
//
// The NFA's state is a set of positions, a bit for each. A byte moves every position to its
// successors, and keeps those that take the byte. Most positions lead only to the next bit or to
// themselves, which is one operation for all of them. The other moves are jumps.
#ifndef PDGREP_KERNEL_BIT_LANES_H
#define PDGREP_KERNEL_BIT_LANES_H

#include "base/bytes.h"
#include "kernel/simd.h"

#define BIT_LANES 4
#define MOST_POSITION_WORDS 4
#define MOST_JUMPS 16
// The highest bit of a table's last word is no position. A byte that has it may also be passed
// over.
#define MAY_BE_PASSED_OVER ((uint64_t)1 << 63)

struct positions {
    uint64_t words[MOST_POSITION_WORDS];
};

struct bit_table {
    size_t words;             // in use: one, two or four
    struct positions always;  // successors of any state
    struct positions shifted; // these lead to the next bit up
    struct positions kept;    // these lead to themselves
    struct jump {
        struct positions from; // any one of them
        struct positions to;
    } jumps[MOST_JUMPS];
    size_t jump_count;
    uint64_t marked;                            // the positions that are reported, in the last word
    uint64_t of_byte[MOST_POSITION_WORDS][256]; // the positions that take each byte
};

struct bit_lanes {
    const uint8_t *texts[BIT_LANES];
    size_t length;                      // of each
    bool may_pass_over;                 // false if no byte of the texts has MAY_BE_PASSED_OVER
    struct positions states[BIT_LANES]; // initial, then final
    // For each lane, a bit for each byte that leads to a marked position. The kernel writes whole
    // words, each lowest bit first.
    uint8_t *marks[BIT_LANES];
};

void bit_lanes_run(const struct bit_table *table, struct bit_lanes *lanes, enum simd simd);

// The state after one byte. This is the simple twin of bit_lanes_run.
struct positions bit_table_step(const struct bit_table *table, struct positions state,
                                uint8_t byte);

#endif
