#include "match/lane_nfa.h"

#include "base/u32_sort.h"

#include <stdlib.h>

#define MOST_POSITIONS (64 * MOST_POSITION_WORDS - 1)
// An NFA of more states has too many positions, unless it is mostly lookarounds.
#define MOST_NFA_STATES 2048

// The two states that stand for the symbols around a match.
#define BEFORE_MATCH NFA_FAIL_STATE
#define AFTER_MATCH NFA_MATCH_STATE

// A state that takes a symbol. Takers are numbered so that most lead to the next.
struct taker {
    uint32_t state;
    unsigned sides;                                      // of its symbols
    bool is_split;                                       // its moves depend on the side
    struct positions successors[SIDE_COUNT][SIDE_COUNT]; // takers, by the sides before and after
};

struct builder {
    const struct nfa *nfa;
    struct stepper stepper;
    unsigned sides; // of all symbols
    struct {
        VECTOR_OF(struct taker);
    } takers;
    uint32_t *taker_of; // by state: its index plus one, or zero
};

static bool takes(const struct nfa *nfa, uint32_t state, uint32_t symbol) {
    if (state == BEFORE_MATCH || state == AFTER_MATCH) {
        return true;
    }
    const struct nfa_state *taker = &nfa->states.items[state];
    return alphabet_in_set(nfa->alphabet, taker->value, symbol) &&
           nfa_is_live(nfa, taker->next, nfa->alphabet->sides[symbol]);
}

static unsigned sides_taken(const struct nfa *nfa, uint32_t state) {
    unsigned sides = 0;
    for (uint32_t symbol = 0; symbol < nfa->alphabet->size; symbol++) {
        sides |= takes(nfa, state, symbol) ? ON(nfa->alphabet->sides[symbol]) : 0;
    }
    return sides;
}

// Closes from what follows a state's symbol, and returns whether that reaches the match.
static bool close_after(struct builder *builder, uint32_t state, unsigned before, unsigned after) {
    const struct u32_view next = {&builder->nfa->states.items[state].next, 1};
    return stepper_close(&builder->stepper, next, state == BEFORE_MATCH, before, after);
}

// Pushes the successors that a state has between any sides, so that the one that comes first in the
// pattern is on top.
static void push_successors(struct builder *builder, uint32_t state, struct u32_list *stack) {
    const size_t first = stack->count;
    for (unsigned pair = 0; pair < SIDE_COUNT * SIDE_COUNT; pair++) {
        if (builder->sides & ON(pair / SIDE_COUNT) && builder->sides & ON(pair % SIDE_COUNT)) {
            close_after(builder, state, pair / SIDE_COUNT, pair % SIDE_COUNT);
            u32_append(stack, u32_all(&builder->stepper.symbol_states));
        }
    }
    stack->count = first + u32_sort_unique(stack->items + first, stack->count - first);
}

static void add_taker(struct builder *builder, uint32_t state) {
    VECTOR_PUSH(&builder->takers,
                ((struct taker){.state = state, .sides = sides_taken(builder->nfa, state)}));
    builder->taker_of[state] = (uint32_t)builder->takers.count;
}

// Returns false if there are too many.
static bool list_takers(struct builder *builder) {
    struct u32_list stack = {0};
    u32_push(&stack, BEFORE_MATCH);
    while (stack.count > 0 && builder->takers.count < MOST_POSITIONS) {
        const uint32_t state = stack.items[--stack.count];
        if (builder->taker_of[state] == 0) {
            add_taker(builder, state);
            push_successors(builder, state, &stack);
        }
    }
    free(stack.items);
    add_taker(builder, AFTER_MATCH);
    return builder->takers.count <= MOST_POSITIONS;
}

static void find_successors(struct builder *builder, struct taker *taker) {
    const struct u32_list *reached = &builder->stepper.symbol_states;
    for (unsigned pair = 0; pair < SIDE_COUNT * SIDE_COUNT; pair++) {
        const unsigned before = pair / SIDE_COUNT;
        const unsigned after = pair % SIDE_COUNT;
        if (!(taker->sides & ON(before)) || !(builder->sides & ON(after))) {
            continue;
        }
        uint64_t *successors = taker->successors[before][after].words;
        const bool reaches_match = close_after(builder, taker->state, before, after);
        if (reaches_match && nfa_starts_anywhere(builder->nfa)) {
            bits_set(successors, builder->takers.count - 1);
        }
        for (size_t i = 0; i < reached->count; i++) {
            bits_set(successors, builder->taker_of[reached->items[i]] - 1);
        }
    }
}

static unsigned first_side(unsigned sides) {
    return (unsigned)__builtin_ctz(sides);
}

// Splits each of two takers on whose side it depends whether the first leads to the second.
static void note_dependence(struct taker *from, struct taker *to, size_t index_of_to) {
    for (unsigned pair = 0; pair < SIDE_COUNT * SIDE_COUNT; pair++) {
        const unsigned before = pair / SIDE_COUNT;
        const unsigned after = pair % SIDE_COUNT;
        if (from->sides & ON(before) && to->sides & ON(after)) {
            const bool leads = bits_test(from->successors[before][after].words, index_of_to);
            from->is_split |=
                leads !=
                bits_test(from->successors[first_side(from->sides)][after].words, index_of_to);
            to->is_split |=
                leads !=
                bits_test(from->successors[before][first_side(to->sides)].words, index_of_to);
        }
    }
}

// The sides of a taker's next position, given those that have none yet.
static unsigned next_sides(const struct taker *taker, unsigned left) {
    return taker->is_split ? ON(first_side(left)) : left;
}

// Positions end just below the table's highest bit, which puts the marked ones into the last word.
// Returns false if there are too many.
static bool place_positions(const struct builder *builder, struct lane_nfa *lanes) {
    size_t count = 0;
    for (size_t i = 0; i < builder->takers.count; i++) {
        const struct taker *taker = &builder->takers.items[i];
        count += taker->is_split ? bits_count(taker->sides) : taker->sides != 0;
    }
    if (count > MOST_POSITIONS) {
        return false;
    }
    lanes->table.words = (size_t)1 << index_bits(bits_words(count + 1), 0, 2);
    size_t position = 64 * lanes->table.words - 1 - count;
    for (size_t i = 0; i < builder->takers.count; i++) {
        const struct taker *taker = &builder->takers.items[i];
        for (unsigned left = taker->sides; left != 0; left &= ~next_sides(taker, left)) {
            lanes->states[position] = taker->state;
            lanes->sides[position++] = (uint8_t)next_sides(taker, left);
        }
    }
    return true;
}

// Returns false if there are too many jumps.
static bool add_moves(struct bit_table *table, size_t position, struct positions targets) {
    if (bits_test(targets.words, position + 1)) {
        bits_set(table->shifted.words, position);
        bits_clear(targets.words, position + 1);
    }
    if (bits_test(targets.words, position)) {
        bits_set(table->kept.words, position);
        bits_clear(targets.words, position);
    }
    if (memcmp(&targets, &(struct positions){0}, sizeof targets) == 0) {
        return true;
    }
    size_t jump = 0;
    while (jump < table->jump_count &&
           memcmp(&table->jumps[jump].to, &targets, sizeof targets) != 0) {
        jump++;
    }
    if (jump == MOST_JUMPS) {
        return false;
    }
    table->jump_count = MAX(table->jump_count, jump + 1);
    table->jumps[jump].to = targets;
    bits_set(table->jumps[jump].from.words, position);
    return true;
}

static struct positions successors_of(const struct builder *builder, const struct lane_nfa *lanes,
                                      size_t position) {
    const struct taker *from =
        &builder->takers.items[builder->taker_of[lanes->states[position]] - 1];
    const struct positions *by_side = from->successors[first_side(lanes->sides[position])];
    struct positions targets = {0};
    for (size_t to = 0; to < COUNT_OF(lanes->sides); to++) {
        if (lanes->sides[to] != 0 && bits_test(by_side[first_side(lanes->sides[to])].words,
                                               builder->taker_of[lanes->states[to]] - 1)) {
            bits_set(targets.words, to);
        }
    }
    return targets;
}

// Returns false if there are too many jumps.
static bool fill_moves(const struct builder *builder, struct lane_nfa *lanes) {
    bool fits = true;
    for (size_t position = 0; position < MOST_POSITIONS && fits; position++) {
        const uint32_t state = lanes->states[position];
        if (lanes->sides[position] == 0) {
            continue;
        }
        if (state == AFTER_MATCH) {
            lanes->table.marked |= (uint64_t)1 << position % 64;
        } else if (state != BEFORE_MATCH) {
            fits = add_moves(&lanes->table, position, successors_of(builder, lanes, position));
        } else if (nfa_starts_anywhere(builder->nfa)) {
            fits = add_moves(&lanes->table, position, successors_of(builder, lanes, position));
            bits_set(lanes->table.always.words, position);
        }
    }
    return fits;
}

static struct positions takers_of(const struct lane_nfa *lanes, uint32_t symbol) {
    struct positions takers = {0};
    for (size_t position = 0; position < MOST_POSITIONS; position++) {
        if (lanes->sides[position] & ON(lanes->nfa->alphabet->sides[symbol]) &&
            takes(lanes->nfa, lanes->states[position], symbol)) {
            bits_set(takers.words, position);
        }
    }
    return takers;
}

static void add_symbol(struct bit_table *table, const struct positions *takers, size_t byte) {
    for (size_t i = 0; i < table->words; i++) {
        table->of_byte[i][byte] |= takers->words[i];
    }
}

// A character of several bytes is taken by its first, and the others are passed over.
static void add_wide_characters(struct lane_nfa *lanes, const struct positions *by_symbol) {
    const struct alphabet *alphabet = lanes->nfa->alphabet;
    for (size_t byte = 0x80; byte < 256; byte++) {
        add_symbol(&lanes->table,
                   &by_symbol[alphabet_symbol(alphabet, UTF8_INVALID + (uint32_t)byte)], byte);
        const uint8_t first = (uint8_t)byte;
        if (utf8_is_continuation(first)) {
            lanes->table.of_byte[lanes->table.words - 1][byte] |= MAY_BE_PASSED_OVER;
            continue;
        }
        const struct code_range codes = utf8_completions((struct bytes){&first, 1});
        const size_t end =
            codes.first < codes.end ? alphabet_interval(alphabet, codes.end - 1) + 1 : 0;
        for (size_t interval = alphabet_interval(alphabet, codes.first); interval < end;
             interval++) {
            add_symbol(&lanes->table, &by_symbol[alphabet->symbols.items[interval]], byte);
        }
    }
}

static void fill_bytes(struct lane_nfa *lanes) {
    const struct alphabet *alphabet = lanes->nfa->alphabet;
    struct positions *by_symbol = allocate(alphabet->size, sizeof *by_symbol);
    for (uint32_t symbol = 0; symbol < alphabet->size; symbol++) {
        by_symbol[symbol] = takers_of(lanes, symbol);
    }
    for (size_t byte = 0; byte < (alphabet->decodes ? 0x80 : 256); byte++) {
        add_symbol(&lanes->table, &by_symbol[alphabet->of_code[byte]], byte);
    }
    if (alphabet->crlf != SYMBOL_END) {
        add_symbol(&lanes->table, &by_symbol[alphabet->crlf], '\r');
    }
    if (alphabet->decodes) {
        add_wide_characters(lanes, by_symbol);
    }
    for (size_t i = 0; i < lanes->table.words; i++) {
        lanes->line_start.words[i] = by_symbol[SYMBOL_END].words[i] & lanes->table.always.words[i];
    }
    free(by_symbol);
}

static bool build(struct builder *builder, struct lane_nfa *lanes) {
    if (!list_takers(builder)) {
        return false;
    }
    struct taker *takers = builder->takers.items;
    const size_t count = builder->takers.count;
    for (size_t from = 0; from + 1 < count; from++) {
        find_successors(builder, &takers[from]);
        for (size_t to = 0; to < count && builder->nfa->assertions.count > 0; to++) {
            note_dependence(&takers[from], &takers[to], to);
        }
    }
    if (!place_positions(builder, lanes)) {
        return false;
    }
    if (!fill_moves(builder, lanes)) {
        return false;
    }
    fill_bytes(lanes);
    return true;
}

struct lane_nfa *lane_nfa_new(const struct nfa *nfa) {
    if (nfa->states.count > MOST_NFA_STATES) {
        return NULL;
    }
    struct builder builder = {.nfa = nfa,
                              .sides = sides_taken(nfa, BEFORE_MATCH),
                              .taker_of = allocate_zeroed(nfa->states.count, sizeof(uint32_t))};
    stepper_init(&builder.stepper, nfa);
    struct lane_nfa *lanes = NEW(struct lane_nfa);
    lanes->nfa = nfa;
    if (!build(&builder, lanes)) {
        free(lanes);
        lanes = NULL;
    }
    stepper_free(&builder.stepper);
    free(builder.takers.items);
    free(builder.taker_of);
    return lanes;
}

struct positions lane_nfa_enter(const struct lane_nfa *lanes, struct stepper *stepper,
                                struct u32_view subset, uint8_t byte) {
    const struct nfa *nfa = lanes->nfa;
    const unsigned side = nfa->alphabet->sides[nfa->alphabet->of_code[byte]];
    stepper_close(stepper, subset_states(subset), nfa_starts_anywhere(nfa), subset.items[0], side);
    struct positions state = lanes->table.always;
    for (size_t position = 0; position < MOST_POSITIONS; position++) {
        const uint32_t taker = lanes->states[position];
        const bool counts = taker == AFTER_MATCH ? nfa_starts_anywhere(nfa) : taker != BEFORE_MATCH;
        if (counts && stepper_reached(stepper, taker)) {
            bits_set(state.words, position);
        }
    }
    for (size_t i = 0; i < lanes->table.words; i++) {
        state.words[i] &= lanes->table.of_byte[i][byte];
    }
    return state;
}

void lane_nfa_leave(const struct lane_nfa *lanes, const struct positions *state, uint8_t byte,
                    struct u32_list *subset) {
    const struct nfa *nfa = lanes->nfa;
    subset->count = 0;
    u32_push(subset,
             nfa->liveness ? nfa->alphabet->sides[nfa->alphabet->of_code[byte]] : SIDE_OTHER);
    for (size_t position = 0; position < MOST_POSITIONS; position++) {
        const uint32_t taker = lanes->states[position];
        if (bits_test(state->words, position) && taker != BEFORE_MATCH && taker != AFTER_MATCH) {
            u32_push(subset, nfa->states.items[taker].next);
        }
    }
    subset->count = 1 + u32_sort_unique(subset->items + 1, subset->count - 1);
}
