#include "support.h"

#include "automata/expand.h"
#include "automata/imax.h"
#include "automata/lazy.h"
#include "automata/minimize.h"

#define SMALL_BUDGET ((struct budget){1000000, MIB})

static enum goal goal_for(uint64_t seed) {
    return (enum goal)(seed % 3);
}

// Moore's method: states are alike if their verdicts and their successors' kinds are.
static uint32_t count_distinct_states(const struct dfa *dfa) {
    uint32_t *kinds = allocate(dfa->states, sizeof *kinds);
    uint32_t *next_kinds = allocate(dfa->states, sizeof *next_kinds);
    struct u32_list row = {0};
    for (uint32_t state = 0; state < dfa->states; state++) {
        kinds[state] = dfa->verdicts[state];
    }
    uint32_t count = 0;
    for (uint32_t before = UINT32_MAX; count != before;) {
        struct interner rows = {0};
        for (uint32_t state = 0; state < dfa->states; state++) {
            row.count = 0;
            u32_push(&row, kinds[state]);
            for (uint32_t column = 0; column < dfa->width; column++) {
                u32_push(&row, kinds[dfa_next(dfa, state, column)]);
            }
            next_kinds[state] = intern(&rows, u32_all(&row));
        }
        memcpy(kinds, next_kinds, dfa->states * sizeof *kinds);
        before = count;
        count = interner_count(&rows);
        interner_free(&rows);
    }
    free(kinds);
    free(next_kinds);
    free(row.items);
    return count;
}

// Visits every pair of a DFA state and a subset of the NFA that some text leads to.
static bool is_equivalent(const struct dfa *dfa, const struct nfa *nfa) {
    struct lazy *lazy = lazy_new(nfa, SIZE_MAX);
    struct interner pairs = {0};
    bool same = true;
    intern(&pairs, TREE_NODES(dfa->start, lazy_start(lazy, SIDE_EDGE)));
    for (uint32_t i = 0; i < interner_count(&pairs); i++) {
        const uint32_t state = interner_get(&pairs, i).items[0];
        const lazy_state subset = interner_get(&pairs, i).items[1];
        same &= (dfa->verdicts[state] == VERDICT_ACCEPT) ==
                (lazy_step(lazy, subset, SYMBOL_END) == lazy_matched(lazy));
        for (uint32_t symbol = 0; symbol < dfa->width; symbol++) {
            const uint32_t pair[] = {dfa_next(dfa, state, symbol), lazy_step(lazy, subset, symbol)};
            intern(&pairs, (struct u32_view){pair, 2});
        }
    }
    interner_free(&pairs);
    lazy_free(lazy);
    return same;
}

static bool accepts(const struct dfa *dfa, struct bytes text) {
    uint32_t state = dfa->start;
    for (size_t at = 0; at < text.size; at++) {
        state = dfa_next(dfa, state, dfa->class_of[text.data[at]]);
    }
    return dfa->verdicts[state] == VERDICT_ACCEPT;
}

static void minimal_dfas_are_equivalent_and_minimal(void **state) {
    (void)state;
    struct buffer text = {0};
    size_t built = 0;
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct example example;
        example_init(&example, seed, goal_for(seed), NO_TERMINATOR);
        struct dfa *symbolic = dfa_from_nfa(example.pattern->nfa, SMALL_BUDGET);
        struct dfa *dfa = NULL;
        if (symbolic) {
            symbolic = dfa_minimize(symbolic);
            CHECK(&example, is_equivalent(symbolic, example.pattern->nfa));
            CHECK(&example, count_distinct_states(symbolic) == symbolic->states);
            dfa = dfa_expand(symbolic, example.pattern->alphabet, NULL, SMALL_BUDGET);
        }
        for (int round = 0; dfa && round < 20; round++) {
            example_near_match(&example, 3, &text);
            CHECK(&example, accepts(dfa, buffer_bytes(&text)) ==
                                naive_accepts(&example, buffer_bytes(&text)));
        }
        CHECK(&example, !dfa || count_distinct_states(dfa) == dfa->states);
        if (dfa) {
            built++;
        }
        dfa_free(dfa);
        dfa_free(symbolic);
        example_free(&example);
    }
    assert_true(built > 300);
    free(text.items);
}

static void lazy_dfa_is_right_without_memory_or_credit(void **state) {
    (void)state;
    struct buffer text = {0};
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct example example;
        example_init(&example, seed, goal_for(seed), NO_TERMINATOR);
        // No memory empties the cache at every step, and no credit starts the bit-parallel NFA.
        struct lazy *lazy = lazy_new(example.pattern->nfa, seed % 2 ? 0 : MIB);
        lazy->credit = seed % 4 < 3 ? INT32_MIN : INT32_MAX;
        for (int round = 0; round < 10; round++) {
            example_near_match(&example, 12, &text);
            const lazy_state end = lazy_run(lazy, lazy_start(lazy, SIDE_EDGE), buffer_bytes(&text));
            CHECK(&example, (lazy_step(lazy, end, SYMBOL_END) == lazy_matched(lazy)) ==
                                naive_accepts(&example, buffer_bytes(&text)));
        }
        lazy_free(lazy);
        example_free(&example);
    }
    free(text.items);
}

static void bit_nfa_carries_between_words(void **state) {
    (void)state;
    const struct pattern_options options = options_for(GOAL_EXACT, NO_TERMINATOR);
    const char *const sources[] = {"[ab]*a[ab]{25}", "[ab]*a[ab]{100}",
                                   "[ab]*a[ab]{0,150}b[ab]{90}"};
    struct buffer text = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct example example;
        example_init_with(&example, seed, sources[seed % 3], &options);
        struct lazy *lazy = lazy_new(example.pattern->nfa, 64 * KIB);
        text.count = 0;
        while (text.count < 700) {
            buffer_add_byte(&text, "ab"[random_below(&example.random, 2)]);
        }
        const lazy_state end = lazy_run(lazy, lazy_start(lazy, SIDE_EDGE), buffer_bytes(&text));
        CHECK(&example, lazy->bits != NULL);
        CHECK(&example, (lazy_step(lazy, end, SYMBOL_END) == lazy_matched(lazy)) ==
                            naive_accepts(&example, buffer_bytes(&text)));
        lazy_free(lazy);
        example_free(&example);
    }
    free(text.items);
}

static void construction_stops_at_its_budget(void **state) {
    (void)state;
    const struct pattern_options options = options_for(GOAL_EXACT, NO_TERMINATOR);
    struct pattern *pattern = compile_text("[ab]*a[ab]{25}", &options);
    assert_null(dfa_from_nfa(pattern->nfa, (struct budget){SIZE_MAX, MIB}));
    assert_null(dfa_from_nfa(pattern->nfa, (struct budget){1000000, SIZE_MAX}));
    pattern_free(pattern);
}

static uint32_t imax_by_brute_force(const struct dfa *dfa, uint32_t depth) {
    const uint32_t error = dfa_error_state(dfa);
    size_t strings = 1;
    for (uint32_t i = 0; i < depth; i++) {
        strings *= dfa->width;
    }
    uint32_t most = 0;
    for (size_t string = 0; string < strings; string++) {
        uint64_t reached = 0;
        for (uint32_t initial = 0; initial < dfa->states; initial++) {
            uint32_t state = initial;
            for (size_t i = 0, rest = string; i < depth; i++, rest /= dfa->width) {
                state = dfa_next(dfa, state, (uint32_t)(rest % dfa->width));
            }
            if (state != error) {
                bits_set(&reached, state);
            }
        }
        most = MAX(most, bits_count(reached));
    }
    return most;
}

static void imax_agrees_with_brute_force(void **state) {
    (void)state;
    struct random random = {1};
    for (int round = 0; round < 400; round++) {
        struct dfa *dfa = dfa_new(2 + (uint32_t)random_below(&random, 40),
                                  1 + (uint32_t)random_below(&random, 5));
        for (size_t cell = 0; cell < (size_t)dfa->states * dfa->width; cell++) {
            const bool fails = cell < dfa->width || random_below(&random, 6) == 0;
            dfa->next[cell] = fails ? 0 : (uint32_t)random_below(&random, dfa->states);
            dfa->verdicts[cell / dfa->width] =
                fails ? VERDICT_REJECT : (uint8_t)random_below(&random, 2);
        }
        dfa->start = 1;
        dfa = dfa_minimize(dfa);
        uint32_t imax[IMAX_DEPTH + 1];
        dfa_imax(dfa, IMAX_DEPTH, imax);
        for (uint32_t depth = 0; depth <= IMAX_DEPTH; depth++) {
            assert_int_equal(imax[depth], imax_by_brute_force(dfa, depth));
        }
        dfa_free(dfa);
    }
}

struct test_group automata_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(minimal_dfas_are_equivalent_and_minimal),
        cmocka_unit_test(lazy_dfa_is_right_without_memory_or_credit),
        cmocka_unit_test(bit_nfa_carries_between_words),
        cmocka_unit_test(construction_stops_at_its_budget),
        cmocka_unit_test(imax_agrees_with_brute_force),
    };
    return (struct test_group){"automata", tests, COUNT_OF(tests)};
}
