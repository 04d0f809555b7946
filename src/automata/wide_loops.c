#include "automata/wide_loops.h"

#include "base/bits.h"

typedef int8_t vector __attribute__((vector_size(16)));

static bool stays(const struct loop *loop, uint8_t byte) {
    const uint32_t symbol = loop->alphabet->of_byte[byte];
    return symbol != SYMBOL_UNDECIDED &&
           loop->table->items[loop->state + symbol] == loop->transition;
}

static const struct loop_exits *exits_of(struct wide_loops *loops, const struct loop *loop) {
    for (size_t i = 0; i < REMEMBERED_LOOPS; i++) {
        if (loops->each[i].transition == loop->transition &&
            loops->each[i].version == loop->version) {
            return &loops->each[i];
        }
    }
    struct loop_exits *exits = &loops->each[loops->met++ % REMEMBERED_LOOPS];
    *exits = (struct loop_exits){.transition = loop->transition, .version = loop->version};
    for (uint8_t byte = ' '; byte < 0x80 && exits->count <= MOST_LOOP_EXITS; byte++) {
        loop->build(loop->automaton, loop->state, loop->alphabet->of_byte[byte]);
        if (!stays(loop, byte)) {
            exits->bytes[exits->count++ % MOST_LOOP_EXITS] = byte;
        }
    }
    return exits;
}

// A byte of ones for each of sixteen that may leave the loop, in two words.
struct stops {
    uint64_t low;
    uint64_t high;
};

static inline struct stops find_stops(const struct loop_exits *exits, const uint8_t *text) {
    vector bytes;
    memcpy(&bytes, text, sizeof bytes);
    vector stops = bytes < ' '; // and those beyond ASCII, which are negative
    for (size_t i = 0; i < MOST_LOOP_EXITS; i++) {
        stops |= bytes == (int8_t)exits->bytes[i];
    }
    const uint8_t *words = (const uint8_t *)&stops;
    return (struct stops){load_word(words), load_word(words + sizeof(uint64_t))};
}

size_t wide_loops_pass(struct wide_loops *loops, const struct loop *loop, struct bytes text,
                       size_t at) {
    const struct loop_exits exits = *exits_of(loops, loop);
    for (; exits.count <= MOST_LOOP_EXITS && at + sizeof(vector) <= text.size;
         at += sizeof(vector)) {
        const struct stops stops = find_stops(&exits, text.data + at);
        if (stops.low | stops.high) {
            return at + (size_t)(stops.low ? __builtin_ctzll(stops.low)
                                           : 64 + __builtin_ctzll(stops.high)) /
                            8;
        }
    }
    while (at < text.size && stays(loop, text.data[at])) {
        at++;
    }
    return at;
}

size_t wide_loops_pass_back(struct wide_loops *loops, const struct loop *loop, struct bytes text,
                            size_t floor) {
    const struct loop_exits exits = *exits_of(loops, loop);
    size_t at = text.size;
    for (; exits.count <= MOST_LOOP_EXITS && at >= floor + sizeof(vector); at -= sizeof(vector)) {
        const struct stops stops = find_stops(&exits, text.data + at - sizeof(vector));
        if (stops.low | stops.high) {
            return at - (size_t)(stops.high ? __builtin_clzll(stops.high)
                                            : 64 + __builtin_clzll(stops.low)) /
                            8;
        }
    }
    while (at > floor && stays(loop, text.data[at - 1])) {
        at--;
    }
    return at;
}
