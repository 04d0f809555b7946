#include "automata/dfa.h"

#include <stdlib.h>

struct dfa *dfa_new(uint32_t states, uint32_t width) {
    struct dfa *dfa = NEW(struct dfa);
    dfa->states = states;
    dfa->width = width;
    dfa->next = allocate(states, width * sizeof *dfa->next);
    dfa->verdicts = allocate_zeroed(states, 1);
    return dfa;
}

struct dfa *dfa_copy(const struct dfa *dfa) {
    struct dfa *copy = dfa_new(dfa->states, dfa->width);
    copy->start = dfa->start;
    memcpy(copy->next, dfa->next, (size_t)dfa->states * dfa->width * sizeof *dfa->next);
    memcpy(copy->verdicts, dfa->verdicts, dfa->states);
    memcpy(copy->class_of, dfa->class_of, sizeof dfa->class_of);
    return copy;
}

void dfa_free(struct dfa *dfa) {
    if (dfa) {
        free(dfa->next);
        free(dfa->verdicts);
        free(dfa);
    }
}

bool dfa_is_settled(const struct dfa *dfa, uint32_t state) {
    for (uint32_t column = 0; column < dfa->width; column++) {
        if (dfa_next(dfa, state, column) != state) {
            return false;
        }
    }
    return true;
}

uint32_t dfa_error_state(const struct dfa *dfa) {
    for (uint32_t state = 0; state < dfa->states; state++) {
        if (dfa->verdicts[state] == VERDICT_REJECT && dfa_is_settled(dfa, state)) {
            return state;
        }
    }
    return NO_STATE;
}

// The construction is a lazy DFA that is asked for every transition. Returns NULL if that is over
// budget.
static struct lazy *explore(const struct nfa *nfa, struct budget budget) {
    struct lazy *lazy = lazy_new(nfa, budget.memory);
    lazy_start(lazy, SIDE_EDGE);
    for (size_t cell = 0; cell < lazy->table.count; cell++) {
        const uint32_t symbol = (uint32_t)(cell % lazy->width);
        lazy_step(lazy, (lazy_state)cell - symbol, symbol);
        // Every row that exists will have to be filled, so its cost counts in advance.
        const size_t work =
            lazy->stepper.work * WORK_PER_VISIT + lazy->table.count * WORK_PER_TRANSITION;
        if (work > budget.work || lazy_is_full(lazy)) {
            lazy_free(lazy);
            return NULL;
        }
    }
    return lazy;
}

struct dfa *dfa_from_lazy(struct lazy *lazy) {
    const uint32_t width = lazy->width;
    const uint32_t start = lazy_start(lazy, SIDE_EDGE) / width;
    const uint32_t unsure = (uint32_t)(lazy->table.count / width);
    struct dfa *dfa = dfa_new(unsure + 1, width);
    dfa->start = start;
    for (uint32_t state = 0; state < unsure; state++) {
        const bool accepts = lazy_step(lazy, state * width, SYMBOL_END) == lazy_matched(lazy);
        dfa->verdicts[state] = accepts ? VERDICT_ACCEPT : VERDICT_REJECT;
    }
    dfa->verdicts[unsure] = VERDICT_UNSURE;
    for (size_t cell = 0; cell < (size_t)dfa->states * width; cell++) {
        const lazy_state next = cell < lazy->table.count ? lazy->table.items[cell] : LAZY_UNKNOWN;
        dfa->next[cell] = next == LAZY_UNKNOWN ? unsure : next / width;
    }
    return dfa;
}

// Nothing leads to the unsure state here, so minimising removes it.
struct dfa *dfa_from_nfa(const struct nfa *nfa, struct budget budget) {
    struct lazy *lazy = explore(nfa, budget);
    struct dfa *dfa = lazy ? dfa_from_lazy(lazy) : NULL;
    lazy_free(lazy);
    return dfa;
}

// Each state has a second copy, which is entered by the transitions that have LAZY_MARK.
struct dfa *dfa_of_marks(const struct nfa *nfa, struct budget budget) {
    struct lazy *lazy = explore(nfa, (struct budget){budget.work / 2, budget.memory / 4});
    if (!lazy) {
        return NULL;
    }
    const uint32_t width = lazy->width;
    struct dfa *dfa = dfa_new(2 * (uint32_t)(lazy->table.count / width), width);
    dfa->start = 2 * (lazy_start(lazy, SIDE_EDGE) / width);
    for (uint32_t state = 0; state < dfa->states; state++) {
        dfa->verdicts[state] = state % 2 ? VERDICT_ACCEPT : VERDICT_REJECT;
        for (uint32_t symbol = 0; symbol < width; symbol++) {
            const lazy_state next = lazy->table.items[state / 2 * width + symbol];
            const uint32_t plain =
                symbol == SYMBOL_END ? dfa->start : 2 * ((next & ~LAZY_MARK) / width);
            dfa->next[(size_t)state * width + symbol] = next >= LAZY_MARK ? plain + 1 : plain;
        }
    }
    lazy_free(lazy);
    return dfa;
}

static bool same_column(const struct dfa *dfa, uint32_t a, uint32_t b) {
    for (uint32_t state = 0; state < dfa->states; state++) {
        if (dfa_next(dfa, state, a) != dfa_next(dfa, state, b)) {
            return false;
        }
    }
    return true;
}

void dfa_merge_classes(struct dfa *dfa) {
    uint64_t hashes[256] = {0};
    for (uint32_t state = 0; state < dfa->states; state++) {
        for (uint32_t column = 0; column < dfa->width; column++) {
            hashes[column] = hashes[column] * 0x100000001B3U + dfa_next(dfa, state, column);
        }
    }
    uint32_t kept[256];
    uint8_t merged[256] = {0};
    uint32_t width = 0;
    for (uint32_t column = 0; column < dfa->width; column++) {
        uint32_t equal = 0;
        while (equal < width &&
               !(hashes[kept[equal]] == hashes[column] && same_column(dfa, kept[equal], column))) {
            equal++;
        }
        if (equal == width) {
            kept[width++] = column;
        }
        merged[column] = (uint8_t)equal;
    }
    // In place: each cell moves to an index no higher than its own.
    for (uint32_t state = 0; state < dfa->states; state++) {
        for (uint32_t column = 0; column < width; column++) {
            dfa->next[(size_t)state * width + column] = dfa_next(dfa, state, kept[column]);
        }
    }
    dfa->width = width;
    for (size_t byte = 0; byte < 256; byte++) {
        dfa->class_of[byte] = merged[dfa->class_of[byte]];
    }
}
