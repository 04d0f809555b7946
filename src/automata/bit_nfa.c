#include "automata/bit_nfa.h"

#include "base/u32_sort.h"

#include <stdlib.h>

#define MOST_WORDS 16
#define MOST_NFA_STATES (4 * 64 * MOST_WORDS)

// Among the active bits, bit 0 is always set, and stands for a match that may start here. In a set
// of successors it stands for the match state instead.
#define SPECIAL_BIT ((uint64_t)1)

// The moves between one pair of sides.
struct moves {
    bool ready;
    uint64_t shifted[MOST_WORDS]; // the bits that lead to the next bit up
    size_t group_count;
    uint64_t *groups; // for each group, the bits that trigger it, then the bits that it sets
};

struct bit_nfa {
    struct stepper *stepper;
    size_t words;
    struct u32_list states; // by bit
    uint32_t *bit_of_state;
    uint64_t *bits_of_symbol; // for each symbol, the bits that take it
    struct moves moves[SIDE_COUNT][SIDE_COUNT];
};

struct bit_nfa *bit_nfa_new(struct stepper *stepper) {
    const struct nfa *nfa = stepper->nfa;
    if (nfa->states.count > MOST_NFA_STATES || !nfa_is_plain(nfa)) {
        return NULL;
    }
    struct bit_nfa *bits = NEW(struct bit_nfa);
    bits->stepper = stepper;
    bits->bit_of_state = allocate_zeroed(nfa->states.count, sizeof *bits->bit_of_state);
    u32_push(&bits->states, NFA_FAIL_STATE);
    // States were made from the end of the pattern to its start.
    for (uint32_t id = (uint32_t)nfa->states.count; id-- > 0;) {
        if (nfa->states.items[id].kind == NFA_SYMBOL) {
            bits->bit_of_state[id] = (uint32_t)bits->states.count;
            u32_push(&bits->states, id);
        }
    }
    bits->words = bits_words(bits->states.count);
    if (bits->words > MOST_WORDS) {
        bit_nfa_free(bits);
        return NULL;
    }
    bits->bits_of_symbol = allocate_zeroed(nfa->alphabet->size, bits->words * sizeof(uint64_t));
    for (uint32_t symbol = 0; symbol < nfa->alphabet->size; symbol++) {
        for (size_t bit = 1; bit < bits->states.count; bit++) {
            const struct nfa_state *state = &nfa->states.items[bits->states.items[bit]];
            if (alphabet_in_set(nfa->alphabet, state->value, symbol) &&
                nfa_is_live(nfa, state->next, nfa->alphabet->sides[symbol])) {
                bits_set(bits->bits_of_symbol + symbol * bits->words, bit);
            }
        }
    }
    return bits;
}

void bit_nfa_free(struct bit_nfa *bits) {
    if (!bits) {
        return;
    }
    for (unsigned before = 0; before < SIDE_COUNT; before++) {
        for (unsigned after = 0; after < SIDE_COUNT; after++) {
            free(bits->moves[before][after].groups);
        }
    }
    free(bits->states.items);
    free(bits->bit_of_state);
    free(bits->bits_of_symbol);
    free(bits);
}

// Sets `reached` to the bits of the states that empty moves lead to, between two sides.
static void close_into(struct bit_nfa *bits, struct u32_view states, bool with_start,
                       unsigned before, unsigned after, uint64_t *reached) {
    memset(reached, 0, bits->words * sizeof *reached);
    reached[0] = stepper_close(bits->stepper, states, with_start, before, after);
    for (size_t i = 0; i < bits->stepper->symbol_states.count; i++) {
        bits_set(reached, bits->bit_of_state[bits->stepper->symbol_states.items[i]]);
    }
}

static void add_to_group(struct moves *moves, size_t words, size_t bit, const uint64_t *targets) {
    const size_t size = words * sizeof *targets;
    uint64_t *group = moves->groups;
    const uint64_t *end = group + 2 * words * moves->group_count;
    while (group < end && memcmp(group + words, targets, size) != 0) {
        group += 2 * words;
    }
    if (group == end) {
        memcpy(group + words, targets, size);
        moves->group_count++;
    }
    bits_set(group, bit);
}

static void find_moves(struct bit_nfa *bits, unsigned before, unsigned after) {
    const struct nfa *nfa = bits->stepper->nfa;
    const uint64_t none[MOST_WORDS] = {0};
    struct moves *moves = &bits->moves[before][after];
    moves->ready = true;
    moves->groups = allocate_zeroed(bits->states.count, 2 * bits->words * sizeof(uint64_t));
    for (size_t bit = 0; bit < bits->states.count; bit++) {
        uint64_t targets[MOST_WORDS];
        const struct u32_view from = {&nfa->states.items[bits->states.items[bit]].next, 1};
        close_into(bits, from, bit == 0 && nfa_starts_anywhere(nfa), before, after, targets);
        if (bit + 1 < bits->states.count && bits_test(targets, bit + 1)) {
            bits_set(moves->shifted, bit);
            bits_clear(targets, bit + 1);
        }
        if (memcmp(targets, none, bits->words * sizeof *targets) != 0) {
            add_to_group(moves, bits->words, bit, targets);
        }
    }
}

// Finds the successors of the active bits. It runs for each symbol, so no branch depends on them.
SPECIALISED void follow(const struct moves *moves, size_t words, const uint64_t *active,
                        uint64_t *reached) {
    uint64_t carry = 0;
    for (size_t i = 0; i < words; i++) {
        const uint64_t moving = active[i] & moves->shifted[i];
        reached[i] = moving << 1 | carry;
        carry = moving >> 63;
    }
    const uint64_t *group = moves->groups;
    for (size_t left = moves->group_count; left > 0; left--, group += 2 * words) {
        uint64_t triggers = 0;
        for (size_t i = 0; i < words; i++) {
            triggers |= active[i] & group[i];
        }
        const uint64_t all_if_triggered = -(uint64_t)(triggers != 0);
        for (size_t i = 0; i < words; i++) {
            reached[i] |= group[words + i] & all_if_triggered;
        }
    }
}

// Turns the active bits into a subset, in stepper->next.
static void leave(struct bit_nfa *bits, const uint64_t *active, unsigned side) {
    const struct nfa *nfa = bits->stepper->nfa;
    struct u32_list *next = &bits->stepper->next;
    next->count = 0;
    u32_push(next, nfa->liveness ? side : SIDE_OTHER);
    for (size_t bit = 1; bit < bits->states.count; bit++) {
        if (bits_test(active, bit)) {
            u32_push(next, nfa->states.items[bits->states.items[bit]].next);
        }
    }
    next->count = 1 + u32_sort_unique(next->items + 1, next->count - 1);
}

SPECIALISED enum bit_outcome run(struct bit_nfa *bits, size_t words, struct u32_view subset,
                                 struct bytes text, size_t *cursor, size_t limit) {
    const struct nfa *nfa = bits->stepper->nfa;
    const struct alphabet *alphabet = nfa->alphabet;
    const bool starts_anywhere = nfa_starts_anywhere(nfa);
    size_t at = *cursor;
    uint32_t symbol = alphabet_read(alphabet, text, &at);
    unsigned side = alphabet->sides[symbol];
    uint64_t first[MOST_WORDS];
    uint64_t reached[MOST_WORDS];
    uint64_t active[MOST_WORDS];
    close_into(bits, subset_states(subset), starts_anywhere, subset.items[0], side, first);
    memcpy(reached, first, words * sizeof *first);
    for (;;) {
        uint64_t any = 0;
        for (size_t i = 0; i < words; i++) {
            active[i] = reached[i] & bits->bits_of_symbol[symbol * words + i];
            any |= active[i];
        }
        *cursor = at;
        if (reached[0] & SPECIAL_BIT && (starts_anywhere || symbol == SYMBOL_END)) {
            return BITS_MATCHED;
        }
        if (symbol == SYMBOL_END || (!starts_anywhere && !any)) {
            return BITS_DEAD;
        }
        if (at >= limit) {
            memcpy(first, active, words * sizeof *first);
            leave(bits, first, side);
            return BITS_RUNNING;
        }
        const unsigned before = side;
        symbol = alphabet_read(alphabet, text, &at);
        side = alphabet->sides[symbol];
        if (UNLIKELY(!bits->moves[before][side].ready)) {
            find_moves(bits, before, side);
        }
        active[0] |= SPECIAL_BIT;
        follow(&bits->moves[before][side], words, active, reached);
    }
}

enum bit_outcome bit_nfa_run(struct bit_nfa *bits, struct u32_view subset, struct bytes text,
                             size_t *at, size_t limit) {
    switch (bits->words) {
    case 1:
        return run(bits, 1, subset, text, at, limit);
    case 2:
        return run(bits, 2, subset, text, at, limit);
    default:
        return run(bits, bits->words, subset, text, at, limit);
    }
}
