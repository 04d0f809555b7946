// Passes over the text that keeps a lazy automaton in a loop.
//
// A wide loop, such as .*, is left by few of the printable bytes of ASCII. Those are listed when
// the loop is first met, and the text is compared with them, sixteen bytes at a time.
#ifndef PDGREP_AUTOMATA_WIDE_LOOPS_H
#define PDGREP_AUTOMATA_WIDE_LOOPS_H

#include "automata/alphabet.h"

#define MOST_LOOP_EXITS 4
#define REMEMBERED_LOOPS 16

// A transition that leads back to its own state.
struct loop {
    const struct alphabet *alphabet;
    const struct u32_list *table; // the automaton's
    uint32_t state;               // the offset of a row there
    uint32_t transition;
    uint64_t version; // of the automaton: not zero, and another whenever its cache has been emptied

    // Makes sure that the table has the state's transition for a symbol, and empties no cache.
    void (*build)(void *automaton, uint32_t state, uint32_t symbol);
    void *automaton;
};

// Zeroed, it remembers none. It belongs to one automaton.
struct wide_loops {
    struct loop_exits {
        uint32_t transition;
        uint64_t version;
        size_t count; // over MOST_LOOP_EXITS if the loop is not wide
        uint8_t bytes[MOST_LOOP_EXITS];
    } each[REMEMBERED_LOOPS];
    size_t met; // how many have been listed. The next takes the place of the oldest
};

// Returns the offset after some of the bytes from `at` on that take the transition.
size_t wide_loops_pass(struct wide_loops *loops, const struct loop *loop, struct bytes text,
                       size_t at);

// As wide_loops_pass, but backwards from the text's end, and not past `floor`.
size_t wide_loops_pass_back(struct wide_loops *loops, const struct loop *loop, struct bytes text,
                            size_t floor);

#endif
