#include "automata/perl_dfa.h"

#include "automata/item_step.h"
#include "automata/wide_loops.h"

#include <stdlib.h>

// A state is the offset of its row, which has two columns for each symbol: the second also starts
// the pattern. A transition is a state with these flags.
#define ENDS_MATCH (1U << 28)  // a match ends before the symbol, and starts where all items do
#define MOVES_SPANS (1U << 29) // the items need spans of their own
#define IS_LAST (1U << 30)     // no item is left
#define UNKNOWN UINT32_MAX
#define STATE_MASK (ENDS_MATCH - 1)

// In a whole line, a search tests for a loop once in so many steps. Most matches are shorter, and
// for them the test would only be a branch that is hard to predict.
#define STEPS_PER_LOOP_TEST 16

// What a transition does to the spans of the items.
struct span_move {
    bool has_match;
    bool has_ended_items;
    struct item_origin match;
    uint32_t first; // in `origins`
    uint32_t count;
};

struct perl_dfa {
    const struct nfa *nfa;
    struct item_stepper *stepper;
    uint32_t width; // of a row
    size_t memory_limit;
    size_t work;
    size_t stop;

    struct interner subsets;
    struct u32_list table;
    struct {
        VECTOR_OF(struct span_move);
    } moves; // as `table`
    struct {
        VECTOR_OF(struct item_origin);
    } origins;
    uint32_t idle_states[SIDE_COUNT]; // in which the pattern has not started; or UNKNOWN

    struct wide_loops loops;
    uint64_t version; // see struct loop
    struct u32_list subset;
    struct spans spans; // by item; empty while they all have one start, and none has ended
    struct spans next_spans;
};

static void empty_cache(struct perl_dfa *dfa) {
    dfa->version++;
    interner_clear(&dfa->subsets);
    dfa->table.count = 0;
    dfa->moves.count = 0;
    dfa->origins.count = 0;
    memset(dfa->idle_states, 0xFF, sizeof dfa->idle_states);
}

struct perl_dfa *perl_dfa_new(const struct nfa *nfa, size_t memory_limit) {
    struct perl_dfa *dfa = NEW(struct perl_dfa);
    *dfa = (struct perl_dfa){.nfa = nfa,
                             .stepper = item_stepper_new(nfa),
                             .width = 2 * nfa->alphabet->size,
                             .memory_limit = memory_limit};
    empty_cache(dfa);
    return dfa;
}

void perl_dfa_free(struct perl_dfa *dfa) {
    if (dfa) {
        item_stepper_free(dfa->stepper);
        interner_free(&dfa->subsets);
        free(dfa->table.items);
        free(dfa->moves.items);
        free(dfa->origins.items);
        free(dfa->subset.items);
        free(dfa->spans.items);
        free(dfa->next_spans.items);
        free(dfa);
    }
}

size_t perl_dfa_stop(const struct perl_dfa *dfa) {
    return dfa->stop;
}

size_t perl_dfa_work(const struct perl_dfa *dfa) {
    return dfa->work;
}

// The state for dfa->subset.
static uint32_t add_subset(struct perl_dfa *dfa) {
    const size_t row = (size_t)intern(&dfa->subsets, u32_all(&dfa->subset)) * dfa->width;
    if (row == dfa->table.count) {
        VECTOR_RESERVE(&dfa->table, dfa->width);
        VECTOR_RESERVE(&dfa->moves, dfa->width);
        memset(dfa->table.items + row, 0xFF, dfa->width * sizeof(uint32_t));
        dfa->table.count += dfa->width;
        dfa->moves.count += dfa->width;
        dfa->work += dfa->width;
    }
    return (uint32_t)row;
}

// Empties the cache if it is full. Returns the state's value afterwards.
static uint32_t make_room(struct perl_dfa *dfa, uint32_t state) {
    const size_t memory = dfa->table.count * (sizeof(uint32_t) + sizeof(struct span_move)) +
                          dfa->origins.count * sizeof(struct item_origin) +
                          interner_memory(&dfa->subsets);
    if (memory <= dfa->memory_limit) {
        return state;
    }
    dfa->subset.count = 0;
    u32_append(&dfa->subset, interner_get(&dfa->subsets, state / dfa->width));
    empty_cache(dfa);
    return add_subset(dfa);
}

static uint32_t flags_of(const struct item_result *result) {
    bool moves_spans = result->has_ended_items;
    if (result->has_match) {
        moves_spans |= result->match.moves_start || !result->match.ends_match;
    }
    for (size_t i = 0; i < result->count; i++) {
        moves_spans |= result->origins[i].moves_start;
    }
    const uint32_t last = result->count == 0 ? IS_LAST : 0;
    if (moves_spans) {
        return MOVES_SPANS | last;
    }
    return result->has_match ? ENDS_MATCH | last : last;
}

// Returns the transition's index in the table.
static size_t build_transition(struct perl_dfa *dfa, uint32_t state, uint32_t column) {
    const uint32_t symbols = dfa->width / 2;
    const struct item_move move = {column % symbols, column >= symbols, NFA_FAIL_STATE};
    const struct item_result result = item_step(
        dfa->stepper, interner_get(&dfa->subsets, state / dfa->width), move, &dfa->subset);
    const uint32_t next = add_subset(dfa);
    dfa->work += result.work;
    dfa->table.items[state + column] = next | flags_of(&result);
    dfa->moves.items[state + column] = (struct span_move){.has_match = result.has_match,
                                                          .has_ended_items = result.has_ended_items,
                                                          .match = result.match,
                                                          .first = (uint32_t)dfa->origins.count,
                                                          .count = (uint32_t)result.count};
    for (size_t i = 0; i < result.count; i++) {
        VECTOR_PUSH(&dfa->origins, result.origins[i]);
    }
    return state + column;
}

// The transition's index in the table. May empty the cache.
static inline size_t transition_of(struct perl_dfa *dfa, uint32_t state, uint32_t column) {
    const bool is_known = dfa->table.items[state + column] != UNKNOWN;
    return UNLIKELY(!is_known) ? build_transition(dfa, make_room(dfa, state), column)
                               : state + column;
}

// The state in which the lookbehinds have read what they need of the text before an offset.
static inline uint32_t idle_state_at(struct perl_dfa *dfa, struct bytes line, size_t start) {
    const struct alphabet *alphabet = dfa->nfa->alphabet;
    size_t at = start;
    for (uint32_t left = dfa->nfa->reach_behind; left > 0 && at > 0; left--) {
        alphabet_read_back(alphabet, line, &at);
    }
    size_t before = at;
    const enum side side =
        alphabet->sides[at > 0 ? alphabet_read_back(alphabet, line, &before) : SYMBOL_END];
    if (dfa->idle_states[side] == UNKNOWN) {
        item_subset_begin(dfa->nfa, side, NFA_FAIL_STATE, &dfa->subset);
        dfa->idle_states[side] = add_subset(dfa);
    }
    uint32_t state = dfa->idle_states[side];
    while (at < start) {
        const size_t transition = transition_of(dfa, state, alphabet_read(alphabet, line, &at));
        state = dfa->table.items[transition] & STATE_MASK;
    }
    return state;
}

// One search, between two symbols.
struct search {
    size_t shared_start; // of all items, while they have no spans of their own
    struct span match;   // its end is SIZE_MAX until there is one
};

static struct span span_from(const struct perl_dfa *dfa, struct item_origin origin,
                             size_t shared_start, size_t position) {
    struct span span = dfa->spans.count > 0 ? dfa->spans.items[origin.source]
                                            : (struct span){shared_start, position};
    span.start = origin.moves_start ? position : span.start;
    span.end = origin.ends_match ? position : span.end;
    return span;
}

static struct search move_spans(struct perl_dfa *dfa, const struct span_move *move, size_t position,
                                struct search search) {
    if (move->has_match) {
        search.match = span_from(dfa, move->match, search.shared_start, position);
    }
    struct spans next = dfa->next_spans;
    next.count = 0;
    bool are_alike = !move->has_ended_items;
    for (size_t i = 0; i < move->count; i++) {
        VECTOR_PUSH(&next, span_from(dfa, dfa->origins.items[move->first + i], search.shared_start,
                                     position));
        are_alike &= next.items[i].start == next.items[0].start;
    }
    if (are_alike && next.count > 0) {
        search.shared_start = next.items[0].start;
        next.count = 0;
    }
    dfa->next_spans = dfa->spans;
    dfa->spans = next;
    return search;
}

// Passes over the bytes that take a transition back to its own state. Without a new state to wait
// for, that is several times faster. Returns the offset after them.
static size_t pass_loop(const struct perl_dfa *dfa, uint32_t transition, struct bytes line,
                        size_t at) {
    const uint32_t *row = dfa->table.items + (transition & STATE_MASK);
    const uint32_t *of_byte = dfa->nfa->alphabet->of_byte;
    while (of_byte[line.data[at]] != SYMBOL_UNDECIDED &&
           row[of_byte[line.data[at]]] == transition) {
        at++;
    }
    return at;
}

static void build_if_unknown(void *automaton, uint32_t state, uint32_t symbol) {
    struct perl_dfa *dfa = automaton;
    if (dfa->table.items[state + symbol] == UNKNOWN) {
        build_transition(dfa, state, symbol);
    }
}

static size_t pass_wide_loop(struct perl_dfa *dfa, uint32_t transition, struct bytes text,
                             size_t at) {
    const struct loop loop = {.alphabet = dfa->nfa->alphabet,
                              .table = &dfa->table,
                              .state = transition & STATE_MASK,
                              .transition = transition,
                              .version = dfa->version,
                              .build = build_if_unknown,
                              .automaton = dfa};
    return wide_loops_pass(&dfa->loops, &loop, text, at);
}

// A terminator leaves no item, so in a whole line the limit is SIZE_MAX, and costs nothing.
SPECIALISED enum attempt attempt_up_to(struct perl_dfa *dfa, struct bytes line, struct span bounds,
                                       struct span *match) {
    const size_t start = bounds.start;
    const struct alphabet *alphabet = dfa->nfa->alphabet;
    struct search search = {.shared_start = start, .match = {SIZE_MAX, SIZE_MAX}};
    uint32_t state = idle_state_at(dfa, line, start);
    uint32_t first_column = alphabet->size;
    uint32_t next = 0;
    uint32_t previous = UNKNOWN;
    size_t at = start;
    for (size_t steps = 1; !(next & IS_LAST); first_column = 0, steps++) {
        if (bounds.end != SIZE_MAX && at >= bounds.end) {
            dfa->spans.count = 0;
            dfa->stop = at;
            return ATTEMPT_IS_OPEN;
        }
        const bool may_loop =
            bounds.end == SIZE_MAX ? steps % STEPS_PER_LOOP_TEST == 0 : next == previous;
        if (may_loop && !(next & MOVES_SPANS) && dfa->spans.count == 0) {
            const size_t end =
                bounds.end == SIZE_MAX
                    ? pass_loop(dfa, next, line, at)
                    : pass_wide_loop(dfa, next, bytes_slice(line, 0, bounds.end), at);
            at = end > at ? end - 1 : at; // the last of them is taken below, and may end a match
        }
        previous = next;
        const size_t position = at;
        const size_t transition =
            transition_of(dfa, state, first_column + alphabet_read(alphabet, line, &at));
        next = dfa->table.items[transition];
        state = next & STATE_MASK;
        if (UNLIKELY(next & MOVES_SPANS || dfa->spans.count > 0)) {
            search = move_spans(dfa, &dfa->moves.items[transition], position, search);
        } else {
            search.match.start = next & ENDS_MATCH ? search.shared_start : search.match.start;
            search.match.end = next & ENDS_MATCH ? position : search.match.end;
        }
    }
    dfa->stop = at;
    *match = search.match;
    return search.match.end != SIZE_MAX ? ATTEMPT_MATCHES : ATTEMPT_FAILS;
}

bool perl_dfa_match(struct perl_dfa *dfa, struct bytes line, size_t start, struct span *match) {
    return attempt_up_to(dfa, line, (struct span){start, SIZE_MAX}, match) == ATTEMPT_MATCHES;
}

enum attempt perl_dfa_attempt(struct perl_dfa *dfa, struct bytes text, struct span bounds,
                              struct span *match) {
    return attempt_up_to(dfa, text, bounds, match);
}
