// The paper tries all strings of r symbols. But many strings lead to the same set of states, and
// sets only shrink along a string. So this file searches the distinct sets, depth first, and skips
// a set that it has met at that depth before, or that is too small to raise the maximum at any
// depth.
#include "automata/imax.h"

#include "base/interner.h"
#include "base/u32_sort.h"

#include <stdlib.h>

// Once they take this much memory, sets are no longer remembered. That costs time, and never
// exactness.
#define MOST_MEMORY (256 * MIB)

struct explorer {
    const struct dfa *dfa;
    uint32_t error_state;
    size_t deepest;
    uint32_t *imax;
    struct u32_list sets[IMAX_DEPTH + 1]; // by depth, along the string that is being tried
    uint64_t *seen;                       // a bit for each state; all clear between steps
    struct interner known;
    struct buffer depths; // by known set: a bit for each depth at which it was met
};

static void push_through(struct explorer *explorer, size_t depth, uint32_t column) {
    const struct u32_list *from = &explorer->sets[depth];
    struct u32_list *to = &explorer->sets[depth + 1];
    to->count = 0;
    for (size_t i = 0; i < from->count; i++) {
        const uint32_t state = dfa_next(explorer->dfa, from->items[i], column);
        if (state != explorer->error_state && !bits_test(explorer->seen, state)) {
            bits_set(explorer->seen, state);
            u32_push(to, state);
        }
    }
    for (size_t i = 0; i < to->count; i++) {
        bits_clear(explorer->seen, to->items[i]);
    }
}

// Notes that the set at this depth has been met, and returns whether that is the first time.
static bool is_new(struct explorer *explorer, size_t depth) {
    if (interner_memory(&explorer->known) > MOST_MEMORY) {
        return true;
    }
    struct u32_list *set = &explorer->sets[depth];
    u32_sort_unique(set->items, set->count);
    const uint32_t identity = intern(&explorer->known, u32_all(set));
    if (identity == explorer->depths.count) {
        buffer_add_byte(&explorer->depths, 0);
    }
    const bool met = explorer->depths.items[identity] >> depth & 1;
    explorer->depths.items[identity] |= (uint8_t)(1U << depth);
    return !met;
}

static void explore(struct explorer *explorer, size_t depth) {
    const uint32_t size = (uint32_t)explorer->sets[depth].count;
    explorer->imax[depth] = MAX(explorer->imax[depth], size);
    if (depth == explorer->deepest || size <= explorer->imax[explorer->deepest]) {
        return;
    }
    if (!is_new(explorer, depth)) {
        return;
    }
    for (uint32_t column = 0; column < explorer->dfa->width; column++) {
        push_through(explorer, depth, column);
        explore(explorer, depth + 1);
    }
}

void dfa_imax(const struct dfa *dfa, size_t depth, uint32_t imax[IMAX_DEPTH + 1]) {
    struct explorer explorer = {.dfa = dfa,
                                .error_state = dfa_error_state(dfa),
                                .deepest = depth,
                                .imax = memset(imax, 0, (IMAX_DEPTH + 1) * sizeof *imax),
                                .seen = allocate_zeroed(bits_words(dfa->states), sizeof(uint64_t))};
    for (uint32_t state = 0; state < dfa->states; state++) {
        if (state != explorer.error_state) {
            u32_push(&explorer.sets[0], state);
        }
    }
    explore(&explorer, 0);
    for (size_t i = 0; i <= depth; i++) {
        free(explorer.sets[i].items);
    }
    free(explorer.seen);
    interner_free(&explorer.known);
    free(explorer.depths.items);
}
