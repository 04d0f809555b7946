// Guess, then verify: on automata whose runs meet, never meet, or sometimes do, it gives what the
// sequential loop does.
#include "support.h"

#include "match/stream/speculate.h"

#define CLASSES 4

enum family {
    FAMILY_RANDOM,
    FAMILY_PERMUTATION, // no two runs meet
    FAMILY_MIXED,       // runs meet if their states are both odd or both even
    FAMILY_MORTAL,      // random, with a few ways into a settled state
    FAMILIES
};

static uint32_t draw_target(struct random *random, enum family family, uint32_t states,
                            uint32_t state, uint32_t column) {
    const uint32_t any = (uint32_t)random_below(random, states);
    if (family == FAMILY_MIXED) {
        return (any & ~1U) | ((state ^ column) & 1);
    }
    if (family != FAMILY_MORTAL) {
        return any;
    }
    const uint32_t last = states - 1;
    return state == last || (state == 1 && column == 0) ? last : any % last;
}

// The number of states must be even.
static struct prepared_dfa *draw_dfa(struct random *random, enum family family, uint32_t states,
                                     const struct kernel *kernel) {
    struct dfa *dfa = dfa_new(states, CLASSES);
    for (size_t byte = 0; byte < 256; byte++) {
        dfa->class_of[byte] = byte % CLASSES;
    }
    for (uint32_t state = 0; state < states; state++) {
        for (uint32_t column = 0; column < CLASSES; column++) {
            uint32_t *entry = &dfa->next[state * CLASSES + column];
            *entry = draw_target(random, family, states, state, column);
            if (family == FAMILY_PERMUTATION) {
                uint32_t *other = &dfa->next[*entry % (state + 1) * CLASSES + column];
                *entry = *other;
                *other = state;
            }
        }
    }
    const bool holds = kernel->fit(states, CLASSES).holds;
    return prepared_dfa_new(dfa, states, priced_kernel_of(holds ? kernel : &interleaved_kernel));
}

static struct bytes draw_text(struct random *random, size_t size) {
    uint8_t *text = allocate(size, 1);
    for (size_t at = 0; at < size; at++) {
        text[at] = (uint8_t)random_below(random, 256);
    }
    return (struct bytes){text, size};
}

static uint32_t run_in_chunks(struct speculator *speculator, struct bytes text, size_t first_border,
                              size_t chunk_size, size_t *guesses) {
    struct state_map map = {0};
    uint32_t state = speculator_run(speculator, 0, bytes_slice(text, 0, first_border), NULL);
    for (size_t at = first_border; at < text.size; at += chunk_size) {
        const struct bytes chunk = bytes_slice(text, at, MIN(at + chunk_size, text.size));
        speculate(speculator, chunk, 2, &map);
        *guesses += map.ready && map.is_guess;
        state = speculator_run(speculator, state, chunk, &map);
    }
    state_map_free(&map);
    return state;
}

static void guesses_give_the_sequential_state_at_every_border(void **state) {
    (void)state;
    static const uint32_t sizes[] = {4, 20, 60, 300};
    size_t guesses = 0;
    for (uint64_t seed = 0; seed < 64; seed++) {
        struct random random = {seed};
        const struct kernel *kernel = usable_kernel(1 + random_below(&random, 60));
        struct prepared_dfa *prepared = draw_dfa(&random, (enum family)(seed % FAMILIES),
                                                 sizes[seed / FAMILIES % COUNT_OF(sizes)], kernel);
        struct speculator *speculator = speculator_new(prepared, LOOKAHEAD_AUTO, MIB);
        const struct bytes text = draw_text(&random, 300 + prepared->kernel->lanes * 2 * LANE_STEP);
        const uint32_t wanted = table_run(&prepared->table, 0, text);
        for (size_t border = 0; border <= text.size; border++) {
            // With so much gained, the plan goes on guessing whatever that costs.
            speculator->guess_plan = (struct guess_plan){.is_on = true, .gain = 1e12};
            assert_int_equal(run_in_chunks(speculator, text, border, text.size, &guesses), wanted);
        }
        free((void *)text.data);
        speculator_free(speculator);
        prepared_dfa_free(prepared);
    }
    assert_true(guesses > 10000);
}

static void several_states_are_verified_against_the_same_lanes(void **state) {
    (void)state;
    struct buffer room = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct random random = {seed};
        const uint32_t count = 4 + 2 * (uint32_t)random_below(&random, seed % 8 < 4 ? 30 : 1000);
        struct prepared_dfa *prepared = draw_dfa(&random, (enum family)(seed % FAMILIES), count,
                                                 usable_kernel(random_below(&random, 60)));
        const struct bytes text = draw_text(&random, random_below(&random, 40000));
        uint32_t states[] = {0, 1, 2, 3};
        guess_run(prepared, &(struct u32_list){states, 4, 4}, text, &room, &(struct guess_work){0});
        for (uint32_t i = 0; i < COUNT_OF(states); i++) {
            assert_int_equal(states[i], table_run(&prepared->table, i, text));
        }
        free((void *)text.data);
        prepared_dfa_free(prepared);
    }
    free(room.items);
}

static void the_plan_guesses_where_runs_meet_and_not_elsewhere(void **state) {
    (void)state;
    struct random random = {1};
    const struct bytes text = draw_text(&random, 6 * MIB);
    for (enum family family = FAMILY_RANDOM; family <= FAMILY_MIXED; family++) {
        struct prepared_dfa *prepared = draw_dfa(&random, family, 2000, &interleaved_kernel);
        struct speculator *speculator = speculator_new(prepared, LOOKAHEAD_AUTO, MIB);
        size_t guesses = 0;
        assert_int_equal(run_in_chunks(speculator, text, 0, 256 * KIB, &guesses),
                         table_run(&prepared->table, 0, text));
        if (family == FAMILY_RANDOM) {
            assert_in_range(guesses, 16, 24);
            assert_true(speculator->transitions < 2 * text.size);
        } else if (family == FAMILY_PERMUTATION) {
            assert_int_equal(guesses, 0);
            assert_int_equal(speculator->transitions, text.size);
        } else {
            assert_in_range(guesses, 0, 6);
        }
        speculator_free(speculator);
        prepared_dfa_free(prepared);
    }
    free((void *)text.data);
}

// Lines of an x and then up to `longest` of y. A run that starts inside one fails at once, and
// lookahead cannot tell how many have come before.
static struct prepared_dfa *dfa_of_strict_lines(uint32_t longest) {
    const uint32_t error = longest + 2;
    struct dfa *dfa = dfa_new(error + 1, CLASSES);
    dfa->class_of['x'] = 1;
    dfa->class_of['y'] = 2;
    dfa->class_of['\n'] = 3;
    for (uint32_t state = 0; state <= error; state++) {
        uint32_t *row = &dfa->next[state * CLASSES];
        const bool is_in_line = state > 0 && state < error;
        row[0] = error;
        row[1] = state == 0 ? 1 : error;
        row[2] = is_in_line ? state + 1 : error;
        row[3] = is_in_line ? 0 : error;
    }
    return prepared_dfa_new(dfa, dfa->states, priced_kernel_of(&interleaved_kernel));
}

static void guesses_in_a_strict_format_start_at_lines(void **state) {
    (void)state;
    struct random random = {1};
    struct buffer text = {0};
    while (text.count < MIB) {
        buffer_add_byte(&text, 'x');
        for (size_t left = random_below(&random, 300); left > 0; left--) {
            buffer_add_byte(&text, 'y');
        }
        buffer_add_byte(&text, '\n');
    }
    struct prepared_dfa *prepared = dfa_of_strict_lines(300);
    struct speculator *speculator = speculator_new(prepared, LOOKAHEAD_AUTO, MIB);
    speculator->guess_plan = (struct guess_plan){.is_on = true, .gain = 1e12};
    size_t guesses = 0;
    assert_int_equal(run_in_chunks(speculator, buffer_bytes(&text), 0, 100 * KIB, &guesses), 0);
    assert_int_equal(guesses, 11);
    assert_true(speculator->transitions < text.count + text.count / 20);
    speculator_free(speculator);
    prepared_dfa_free(prepared);
    free(text.items);
}

struct test_group guess_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(guesses_give_the_sequential_state_at_every_border),
        cmocka_unit_test(several_states_are_verified_against_the_same_lanes),
        cmocka_unit_test(the_plan_guesses_where_runs_meet_and_not_elsewhere),
        cmocka_unit_test(guesses_in_a_strict_format_start_at_lines),
    };
    return (struct test_group){"guesses", tests, COUNT_OF(tests)};
}
