#include "automata/subset.h"

#include "base/u32_sort.h"

#include <stdlib.h>

// Visiting an item takes about as long as visiting so many states.
#define VISITS_PER_ITEM 3
// Trying a symbol on so many states takes about as long as visiting one.
#define SYMBOL_STATES_PER_VISIT 2

void stepper_init(struct stepper *stepper, const struct nfa *nfa) {
    *stepper = (struct stepper){.nfa = nfa,
                                .visits = allocate_zeroed(nfa->states.count, sizeof(uint32_t)),
                                .items = nfa_has_items(nfa) ? item_stepper_new(nfa) : NULL};
}

void stepper_free(struct stepper *stepper) {
    item_stepper_free(stepper->items);
    free(stepper->visits);
    free(stepper->stack.items);
    free(stepper->symbol_states.items);
    free(stepper->next.items);
    free(stepper->spare.items);
    free(stepper->closed.items);
}

void stepper_start(struct stepper *stepper, enum side before) {
    const struct nfa *nfa = stepper->nfa;
    const bool lists_start = !nfa_starts_anywhere(nfa) && nfa_is_live(nfa, nfa->start, before);
    if (stepper->items) {
        item_subset_begin(nfa, before, lists_start ? nfa->start : NFA_FAIL_STATE, &stepper->next);
        return;
    }
    stepper->next.count = 0;
    u32_push(&stepper->next, nfa->liveness ? before : SIDE_OTHER);
    if (lists_start) {
        u32_push(&stepper->next, nfa->start);
    }
}

bool stepper_close(struct stepper *stepper, struct u32_view states, bool with_start,
                   unsigned before, unsigned after) {
    const struct nfa *nfa = stepper->nfa;
    stepper->closed.count = 0;
    if (++stepper->closure == 0) {
        memset(stepper->visits, 0, nfa->states.count * sizeof *stepper->visits);
        stepper->closure = 1;
    }
    struct u32_list *stack = &stepper->stack;
    if (with_start) {
        u32_push(stack, nfa->start);
    }
    // Low states come off the stack first, which leaves the next subset nearly sorted.
    for (size_t i = states.count; i-- > 0;) {
        u32_push(stack, states.items[i]);
    }
    stepper->symbol_states.count = 0;
    while (stack->count > 0) {
        uint32_t id = stack->items[--stack->count];
        while (stepper->visits[id] != stepper->closure) {
            const struct nfa_state *state = &nfa->states.items[id];
            stepper->visits[id] = stepper->closure;
            stepper->work++;
            if (state->kind == NFA_SYMBOL) {
                u32_push(&stepper->symbol_states, id);
            } else if (state->kind == NFA_SPLIT) {
                u32_push(stack, state->value);
                id = state->next;
            } else if (state->kind == NFA_LOOKAROUND ||
                       (state->kind == NFA_ASSERT &&
                        assertion_holds(nfa->assertions.items[state->value], before, after))) {
                id = state->next;
            }
        }
    }
    return stepper_reached(stepper, NFA_MATCH_STATE);
}

// A whole DFA takes each symbol from one subset in turn, and most symbols have the same side.
static bool close_subset(struct stepper *stepper, struct u32_view subset, unsigned after) {
    struct u32_list *closed = &stepper->closed;
    const bool is_known =
        closed->count == subset.count + 1 && closed->items[subset.count] == after &&
        memcmp(closed->items, subset.items, subset.count * sizeof *subset.items) == 0;
    if (is_known) {
        stepper->work += stepper->symbol_states.count / SYMBOL_STATES_PER_VISIT;
    } else {
        stepper_close(stepper, subset_states(subset), nfa_starts_anywhere(stepper->nfa),
                      subset.items[0], after);
        u32_append(closed, subset);
        u32_push(closed, after);
    }
    return stepper_reached(stepper, NFA_MATCH_STATE);
}

// What a subset has reached before a symbol.
struct reached {
    bool match;
    bool trimmed;
};

// Fills stepper->next, and adds a state to it unless that is NFA_FAIL_STATE.
static struct reached take_symbol(struct stepper *stepper, struct u32_view subset, uint32_t symbol,
                                  uint32_t added_state) {
    const struct nfa *nfa = stepper->nfa;
    struct u32_list *next = &stepper->next;
    if (stepper->items) {
        const struct item_move move = {symbol, nfa_starts_anywhere(nfa), added_state};
        const struct item_result result = item_step(stepper->items, subset, move, next);
        stepper->work += result.work * VISITS_PER_ITEM;
        return (struct reached){result.has_match, result.is_trimmed};
    }
    const unsigned side = nfa->alphabet->sides[symbol];
    const bool matched = close_subset(stepper, subset, side);
    next->count = 0;
    u32_push(next, nfa->liveness ? side : SIDE_OTHER);
    for (size_t i = 0; i < stepper->symbol_states.count; i++) {
        const struct nfa_state *state = &nfa->states.items[stepper->symbol_states.items[i]];
        if (alphabet_in_set(nfa->alphabet, state->value, symbol) &&
            nfa_is_live(nfa, state->next, side)) {
            u32_push(next, state->next);
        }
    }
    if (added_state != NFA_FAIL_STATE) {
        u32_push(next, added_state);
    }
    next->count = 1 + u32_sort_unique(next->items + 1, next->count - 1);
    return (struct reached){matched, stepper_reached(stepper, NFA_TRIMMED_STATE)};
}

static struct reached take_end(struct stepper *stepper, struct u32_view subset) {
    return take_symbol(stepper, subset, SYMBOL_END, NFA_FAIL_STATE);
}

// Whether the text would match if these symbols were added to it.
static bool matches_with(struct stepper *stepper, struct u32_view subset, struct u32_view symbols) {
    for (size_t i = 0; i < symbols.count; i++) {
        take_symbol(stepper, subset, symbols.items[i], NFA_FAIL_STATE);
        stepper->spare.count = 0;
        u32_append(&stepper->spare, u32_all(&stepper->next));
        subset = u32_all(&stepper->spare);
    }
    return take_end(stepper, subset).match;
}

static uint32_t cr_before_lf(const struct alphabet *alphabet) {
    return alphabet->crlf != SYMBOL_END ? alphabet->crlf : alphabet->of_code['\r'];
}

static bool accepts_whole(struct stepper *stepper, struct u32_view subset) {
    const struct alphabet *alphabet = stepper->nfa->alphabet;
    const uint32_t ending[] = {cr_before_lf(alphabet), alphabet->of_code['\n']};
    const struct reached at_end = take_end(stepper, subset);
    if (at_end.match || at_end.trimmed) {
        return true;
    }
    if (matches_with(stepper, subset, (struct u32_view){ending + 1, 1})) {
        return true;
    }
    return matches_with(stepper, subset, (struct u32_view){ending, 2});
}

// Under GOAL_WHOLE, the state that skips a line ending which starts here, if the text could have
// ended before it. Otherwise NFA_FAIL_STATE.
static uint32_t trimming_state(struct stepper *stepper, struct u32_view subset, uint32_t symbol) {
    const struct alphabet *alphabet = stepper->nfa->alphabet;
    const bool lf = symbol == alphabet->of_code['\n'];
    if (!lf && symbol != cr_before_lf(alphabet)) {
        return NFA_FAIL_STATE;
    }
    if (!take_end(stepper, subset).match) {
        return NFA_FAIL_STATE;
    }
    return lf ? NFA_TRIMMED_STATE : NFA_TRIM_LF_STATE;
}

bool stepper_step(struct stepper *stepper, struct u32_view subset, uint32_t symbol) {
    const bool whole = stepper->nfa->goal == GOAL_WHOLE;
    if (whole && symbol == SYMBOL_END) {
        return accepts_whole(stepper, subset);
    }
    const uint32_t trimming = whole ? trimming_state(stepper, subset, symbol) : NFA_FAIL_STATE;
    return take_symbol(stepper, subset, symbol, trimming).match;
}

bool subset_is_dead(const struct nfa *nfa, struct u32_view subset) {
    return subset.count == 1 && !nfa_may_start_later(nfa, subset.items[0]);
}
