#include "automata/lookahead.h"

#include <stdlib.h>

#define UNKNOWN UINT32_MAX
// A credit, with its share of interning and page faults, takes as long as two or three bytes of the
// sequential loop. So a lookahead that gains nothing costs about 4% of that loop's time, and one
// that gains gives up a third of it.
#define BYTES_PER_CREDIT 64
#define SAVED_BYTES_PER_CREDIT 8
// The initial credit is meant to fill the cache for the first few bytes of lookahead, and to stay
// below the cost of building the DFA, which grows with its transitions.
#define LEAST_CREDIT 400000
#define CREDIT_PER_TRANSITION 8

static size_t initial_credit(const struct dfa *dfa) {
    return LEAST_CREDIT + (size_t)CREDIT_PER_TRANSITION * dfa->states * dfa->width;
}

static uint32_t add_set(struct lookahead *lookahead) {
    const uint32_t width = lookahead->dfa->width;
    const uint32_t set = intern(&lookahead->sets, u32_all(&lookahead->scratch));
    if ((size_t)set * width == lookahead->moves.count) {
        VECTOR_RESERVE(&lookahead->moves, width);
        memset(lookahead->moves.items + lookahead->moves.count, 0xFF, width * sizeof(uint32_t));
        lookahead->moves.count += width;
    }
    return set;
}

static void forget(struct lookahead *lookahead) {
    interner_clear(&lookahead->sets);
    lookahead->moves.count = 0;
    lookahead->scratch.count = 0;
    for (uint32_t state = 0; state < lookahead->dfa->states; state++) {
        if (!lookahead->settled[state]) {
            u32_push(&lookahead->scratch, state);
        }
    }
    add_set(lookahead);
}

void lookahead_init(struct lookahead *lookahead, const struct dfa *dfa, const bool *settled,
                    size_t memory_limit) {
    *lookahead =
        (struct lookahead){.dfa = dfa,
                           .settled = settled,
                           .seen = allocate_zeroed(bits_words(dfa->states), sizeof(uint64_t)),
                           .memory_limit = memory_limit + 4 * sizeof(uint32_t) * dfa->states,
                           .credit = initial_credit(dfa)};
    forget(lookahead);
}

void lookahead_free(struct lookahead *lookahead) {
    interner_free(&lookahead->sets);
    free(lookahead->moves.items);
    free(lookahead->seen);
    free(lookahead->scratch.items);
}

static size_t memory_used(const struct lookahead *lookahead) {
    return interner_memory(&lookahead->sets) + lookahead->moves.count * sizeof(uint32_t);
}

void lookahead_renew(struct lookahead *lookahead, size_t bytes) {
    lookahead->credit += bytes / BYTES_PER_CREDIT;
    lookahead->lanes_must_wait &= lookahead->credit < initial_credit(lookahead->dfa);
    if (memory_used(lookahead) > lookahead->memory_limit / 4 * 3) {
        forget(lookahead);
    }
}

void lookahead_reward(struct lookahead *lookahead, size_t saved_bytes) {
    lookahead->credit += saved_bytes / SAVED_BYTES_PER_CREDIT;
}

// Takes the price from the credit. Returns false, and takes nothing, if this use may not have it.
static bool spend(struct lookahead *lookahead, size_t price, enum lookahead_use use) {
    lookahead->lanes_must_wait |= lookahead->credit < price + initial_credit(lookahead->dfa) / 2;
    if (price > lookahead->credit || (use == LOOKAHEAD_FOR_LANE && lookahead->lanes_must_wait)) {
        return false;
    }
    lookahead->credit -= price;
    return true;
}

// Finds and caches the set that a column leads to. Returns UNKNOWN if credit or memory is short.
static uint32_t push(struct lookahead *lookahead, uint32_t set, uint32_t column,
                     enum lookahead_use use) {
    const struct dfa *dfa = lookahead->dfa;
    const struct u32_view states = lookahead_states(lookahead, set);
    const size_t words = bits_words(dfa->states);
    const size_t price = states.count + words / 4 + dfa->width / 4 + 16;
    if (memory_used(lookahead) > lookahead->memory_limit) {
        return UNKNOWN;
    }
    if (!spend(lookahead, price, use)) {
        return UNKNOWN;
    }
    for (size_t i = 0; i < states.count; i++) {
        bits_set(lookahead->seen, dfa_next(dfa, states.items[i], column));
    }
    lookahead->scratch.count = 0;
    for (size_t i = 0; i < words; i++) {
        while (lookahead->seen[i]) {
            const uint32_t state = (uint32_t)(i * 64 + bits_pop(&lookahead->seen[i]));
            if (!lookahead->settled[state]) {
                u32_push(&lookahead->scratch, state);
            }
        }
    }
    const uint32_t next = add_set(lookahead);
    lookahead->moves.items[(size_t)set * dfa->width + column] = next;
    return next;
}

uint32_t lookahead_after(struct lookahead *lookahead, struct bytes text, enum lookahead_use use) {
    const struct dfa *dfa = lookahead->dfa;
    uint32_t set = LOOKAHEAD_ALL;
    for (size_t at = 0; at < text.size; at++) {
        const uint32_t column = dfa->class_of[text.data[at]];
        uint32_t next = lookahead->moves.items[(size_t)set * dfa->width + column];
        if (UNLIKELY(next == UNKNOWN)) {
            next = push(lookahead, set, column, use);
            if (next == UNKNOWN) {
                return LOOKAHEAD_ALL;
            }
        }
        set = next;
    }
    return set;
}
