#include "automata/lazy.h"

#include "automata/term_step.h"
#include "base/invariant.h"

#include <stdlib.h>

// A new state costs about as much as this many bytes do in the bit-parallel NFA.
#define STATE_PRICE 48
// The credit at the start pays for a hundred states.
#define FIRST_CREDIT (100 * STATE_PRICE)
// Saved credit pays for a short burst of new states, and no more.
#define MOST_CREDIT (4096 * STATE_PRICE)
// The bit-parallel NFA earns credit this much more slowly, which bounds the share of retries.
#define RETRY_RATIO 16
// The bit-parallel NFA stops after this many bytes, in case the DFA suits the text that follows.
#define BIT_STRETCH (64 * KIB)
// About what a byte costs more in the bit-parallel NFA, in nanoseconds.
#define WORK_PER_BYTE_BY_BITS 3
// Bytes that hold any final line ending, and a character before it.
#define ENDING_BYTES 8

static lazy_state add_subset(struct lazy *lazy, struct u32_view subset) {
    // Equal sets must have equal keys. The first item is a side, and the states follow.
    ASSERT(!nfa_is_plain(lazy->stepper.nfa) || u32_is_increasing(subset_states(subset)));
    const size_t row = (size_t)intern(&lazy->subsets, subset) * lazy->width;
    if (row == lazy->table.count) {
        if (row + lazy->width >= LAZY_MARK) {
            out_of_memory();
        }
        VECTOR_RESERVE(&lazy->table, lazy->width);
        memset(lazy->table.items + row, 0xFF, lazy->width * sizeof(uint32_t));
        lazy->table.count += lazy->width;
        lazy->credit -= STATE_PRICE;
    }
    return (lazy_state)row;
}

static void empty_cache(struct lazy *lazy) {
    lazy->times_emptied++;
    interner_clear(&lazy->subsets);
    lazy->table.count = 0;
    for (uint32_t settled = 0; settled < 2; settled++) {
        const uint32_t no_side = SIDE_COUNT + settled;
        const lazy_state state = add_subset(lazy, (struct u32_view){&no_side, 1});
        for (uint32_t symbol = 0; symbol < lazy->width; symbol++) {
            lazy->table.items[state + symbol] = state;
        }
    }
    memset(lazy->starts, 0xFF, sizeof lazy->starts);
}

struct lazy *lazy_new(const struct nfa *nfa, size_t memory_limit) {
    struct lazy *lazy = NEW(struct lazy);
    *lazy = (struct lazy){.alphabet = nfa->alphabet,
                          .width = nfa->alphabet->size,
                          .marks = nfa->goal == GOAL_ENDS || nfa->goal == GOAL_STARTS ||
                                   nfa->goal == GOAL_OPEN_STARTS,
                          .memory_limit = memory_limit,
                          .work_limit = SIZE_MAX,
                          .credit = FIRST_CREDIT};
    stepper_init(&lazy->stepper, nfa);
    lazy->terms = nfa->terms.count > 0 ? term_steppers_new(nfa) : NULL;
    empty_cache(lazy);
    return lazy;
}

void lazy_free(struct lazy *lazy) {
    if (lazy) {
        bit_nfa_free(lazy->bits);
        term_steppers_free(lazy->terms, lazy->stepper.nfa);
        stepper_free(&lazy->stepper);
        interner_free(&lazy->subsets);
        free(lazy->table.items);
        free(lazy);
    }
}

struct u32_view lazy_subset(const struct lazy *lazy, lazy_state state) {
    return interner_get(&lazy->subsets, state / lazy->width);
}

lazy_state lazy_state_of(struct lazy *lazy, struct u32_view subset) {
    const bool dead = subset.items[0] < SIDE_COUNT && subset_is_dead(lazy->stepper.nfa, subset);
    return dead ? LAZY_DEAD : add_subset(lazy, subset);
}

lazy_state lazy_start(struct lazy *lazy, enum side before) {
    if (lazy->starts[before] == LAZY_UNKNOWN) {
        if (lazy->terms) {
            term_start(&lazy->stepper, lazy->terms, before);
        } else {
            stepper_start(&lazy->stepper, before);
        }
        lazy->starts[before] = lazy_state_of(lazy, u32_all(&lazy->stepper.next));
    }
    return lazy->starts[before];
}

static lazy_state compute_step(struct lazy *lazy, lazy_state state, uint32_t symbol) {
    const enum goal goal = lazy->stepper.nfa->goal;
    const bool marks = lazy->marks;
    const struct u32_view subset = lazy_subset(lazy, state);
    const bool matched = lazy->terms ? term_step(&lazy->stepper, lazy->terms, subset, symbol)
                                     : stepper_step(&lazy->stepper, subset, symbol);
    if (matched && !marks && (goal == GOAL_CONTAINS || goal == GOAL_TAIL || symbol == SYMBOL_END)) {
        return lazy_matched(lazy);
    }
    const lazy_state next =
        symbol == SYMBOL_END ? LAZY_DEAD : lazy_state_of(lazy, u32_all(&lazy->stepper.next));
    return matched && marks ? next | LAZY_MARK : next;
}

lazy_state lazy_step(struct lazy *lazy, lazy_state state, uint32_t symbol) {
    ASSERT(state % lazy->width == 0 && state < lazy->table.count && symbol < lazy->width);
    if (lazy->table.items[state + symbol] == LAZY_UNKNOWN) {
        const lazy_state next = compute_step(lazy, state, symbol);
        lazy->table.items[state + symbol] = next;
        lazy->transitions_built++;
    }
    return lazy->table.items[state + symbol];
}

static void build_for_loop(void *lazy, uint32_t state, uint32_t symbol) {
    lazy_step(lazy, state, symbol);
}

struct loop lazy_loop(struct lazy *lazy, lazy_state transition) {
    return (struct loop){.alphabet = lazy->alphabet,
                         .table = &lazy->table,
                         .state = transition & ~LAZY_MARK,
                         .transition = transition,
                         .version = lazy->times_emptied + 1,
                         .build = build_for_loop,
                         .automaton = lazy};
}

double lazy_extra_cost(const struct lazy *lazy) {
    return (double)lazy->stepper.work * WORK_PER_VISIT +
           (double)lazy->transitions_built * WORK_PER_TRANSITION +
           (double)lazy->bytes_by_bits * WORK_PER_BYTE_BY_BITS;
}

size_t lazy_memory(const struct lazy *lazy) {
    return lazy->table.count * sizeof(uint32_t) + interner_memory(&lazy->subsets);
}

bool lazy_is_full(const struct lazy *lazy) {
    return lazy_memory(lazy) > lazy->memory_limit;
}

lazy_state lazy_make_room(struct lazy *lazy, lazy_state state) {
    if (!lazy_is_full(lazy)) {
        return state;
    }
    struct u32_list *kept = &lazy->stepper.spare;
    kept->count = 0;
    u32_append(kept, lazy_subset(lazy, state));
    empty_cache(lazy);
    return add_subset(lazy, u32_all(kept));
}

lazy_state lazy_build_step(struct lazy *lazy, lazy_state state, uint32_t symbol) {
    return lazy_step(lazy, lazy_make_room(lazy, state), symbol);
}

// Runs the bit-parallel NFA for a while, if there is one and the text is long enough.
static lazy_state run_bits(struct lazy *lazy, lazy_state state, struct bytes text, size_t *at) {
    if (!lazy->bits_tried) {
        lazy->bits_tried = true;
        lazy->bits = bit_nfa_new(&lazy->stepper);
    }
    const size_t start = *at;
    const size_t kept = lazy->stepper.nfa->goal == GOAL_WHOLE ? ENDING_BYTES : 0;
    if (!lazy->bits || start + kept >= text.size) {
        return state;
    }
    const size_t limit = MIN(text.size - kept, start + BIT_STRETCH);
    const enum bit_outcome outcome =
        bit_nfa_run(lazy->bits, lazy_subset(lazy, state), text, at, limit);
    lazy->credit += (int64_t)((*at - start) / RETRY_RATIO);
    lazy->bytes_by_bits += *at - start;
    if (outcome != BITS_RUNNING) {
        return outcome == BITS_MATCHED ? lazy_matched(lazy) : LAZY_DEAD;
    }
    if (lazy_is_full(lazy)) {
        empty_cache(lazy);
    }
    return lazy_state_of(lazy, u32_all(&lazy->stepper.next));
}

// Follows known transitions. Stops after a settled state, or before an unknown transition.
static lazy_state run_cached(const struct lazy *lazy, lazy_state state, struct bytes text,
                             size_t *cursor) {
    const struct alphabet *alphabet = lazy->alphabet;
    const uint32_t *table = lazy->table.items;
    const int32_t matched = (int32_t)lazy_matched(lazy);
    size_t at = *cursor;
    while (at < text.size) {
        const size_t start = at;
        const lazy_state next = table[(size_t)alphabet_read(alphabet, text, &at) + state];
        // LAZY_UNKNOWN is negative as a signed number, so this one comparison finds it too.
        if (UNLIKELY((int32_t)next <= matched)) {
            *cursor = next == LAZY_UNKNOWN ? start : at;
            return next == LAZY_UNKNOWN ? state : next;
        }
        state = next;
    }
    *cursor = at;
    return state;
}

lazy_state lazy_run(struct lazy *lazy, lazy_state state, struct bytes text) {
    size_t at = 0;
    while (at < text.size && !lazy_is_settled(lazy, state)) {
        const size_t start = at;
        state = run_cached(lazy, state, text, &at);
        lazy->credit = MIN(lazy->credit + (int64_t)(at - start), MOST_CREDIT);
        if (at == text.size || lazy_is_settled(lazy, state)) {
            break;
        }
        if (lazy->stepper.work > lazy->work_limit) {
            return LAZY_UNKNOWN;
        }
        const size_t stuck_at = at;
        if (lazy->credit < 0) {
            state = run_bits(lazy, state, text, &at);
        }
        if (at == stuck_at) {
            state = lazy_build_step(lazy, state, alphabet_read(lazy->alphabet, text, &at));
        }
    }
    return state;
}

lazy_state lazy_guess(struct lazy *lazy, struct u32_view model, struct bytes text) {
    lazy_state state = lazy_run(lazy, add_subset(lazy, model), text);
    if (!lazy_is_settled(lazy, state)) {
        return state;
    }
    state = add_subset(lazy, model);
    for (size_t at = 0; at < text.size;) {
        state = lazy_advance(lazy, state, alphabet_read(lazy->alphabet, text, &at));
        state = lazy_is_settled(lazy, state) ? add_subset(lazy, model) : state;
    }
    return state;
}
