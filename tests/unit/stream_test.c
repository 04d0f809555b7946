// Speculation: chunks matched apart and merged give what one run over the whole text gives.
#include "support.h"

#include "match/matcher.h"
#include "match/stream/stream.h"

struct rig {
    struct plan plan;
    struct matcher matcher;
    struct stream stream;
    const struct prepared_dfa *prepared;
};

static void rig_init(struct rig *rig, const struct pattern *pattern, struct tuning tuning,
                     uint64_t size) {
    plan_init(&rig->plan, pattern, &tuning);
    matcher_init(&rig->matcher, &rig->plan, 1);
    stream_init(&rig->stream, pattern);
    rig->prepared = plan_stream_dfa(&rig->plan, size, bytes_of(""));
    stream_begin(&rig->stream, rig->prepared, 0);
}

static void rig_free(struct rig *rig) {
    stream_free(&rig->stream);
    matcher_free(&rig->matcher);
    plan_free(&rig->plan);
}

static struct tuning random_tuning(struct random *random) {
    static const size_t lookaheads[] = {LOOKAHEAD_AUTO, LOOKAHEAD_AUTO, 0, 1, 2, 4, 50};
    return (struct tuning){.kernel = usable_kernel(random_below(random, 60)),
                           .simd = simd_detect(),
                           .lookahead = RANDOM_ITEM(random, lookaheads)};
}

// Returns how many chunks had a map.
static size_t feed_in_chunks(struct rig *rig, struct bytes text, size_t chunk_size,
                             size_t threads) {
    struct speculator *speculator = matcher_speculator(&rig->matcher, rig->prepared);
    struct state_map map = {0};
    size_t mapped = 0;
    stream_begin(&rig->stream, rig->prepared, 0);
    for (size_t at = 0; at < text.size; at += chunk_size) {
        const struct bytes chunk = bytes_slice(text, at, MIN(at + chunk_size, text.size));
        if (speculator && threads > 1) {
            speculate(speculator, chunk, threads, &map);
        }
        mapped += map.ready;
        stream_feed(&rig->stream, speculator, chunk, &map);
    }
    state_map_free(&map);
    return mapped;
}

static void every_kernel_and_chunk_size_gives_the_naive_answer(void **state) {
    (void)state;
    static const size_t chunk_sizes[] = {1, 2, 3, 7, 64, 1100, 2500, SIZE_MAX / 2};
    static const size_t thread_counts[] = {1, 2, 1000};
    struct buffer text = {0};
    size_t members = 0;
    size_t mapped = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        struct example example;
        struct rig rig;
        example_init(&example, seed, (enum goal)(seed % 3), NO_TERMINATOR);
        rig_init(&rig, example.pattern, random_tuning(&example.random), seed % 8 ? 2 * MIB : 0);
        for (int round = 0; round < 4; round++) {
            example_near_match(&example, round == 0 ? 1500 : 4, &text);
            const bool wanted = naive_accepts(&example, buffer_bytes(&text));
            for (size_t i = text.count > 2000 ? 3 : 0; i < COUNT_OF(chunk_sizes); i++) {
                mapped += feed_in_chunks(&rig, buffer_bytes(&text), chunk_sizes[i],
                                         RANDOM_ITEM(&example.random, thread_counts));
                CHECK(&example, stream_accepts(&rig.stream) == wanted);
            }
            members += wanted;
        }
        rig_free(&rig);
        example_free(&example);
    }
    assert_in_range(members, 400, 1200);
    assert_true(mapped > 10000);
    free(text.items);
}

// Permutations are the worst case: no two runs ever meet, and none dies.
static void runs_that_never_converge_are_right_and_do_no_extra_work_alone(void **state) {
    (void)state;
    static const uint32_t periods[] = {2, 3, 13, 101, 200, 1001};
    const struct pattern_options options = options_for(GOAL_EXACT, NO_TERMINATOR);
    struct random random = {5};
    uint8_t text[30000];
    memset(text, 'a', sizeof text);
    for (size_t round = 0; round < 120; round++) {
        const uint32_t period = periods[round % COUNT_OF(periods)];
        struct buffer source = {0};
        buffer_printf(&source, "(a{%u})*", period);
        struct pattern *pattern = compile_text(buffer_string(&source), &options);
        struct rig rig;
        rig_init(&rig, pattern, random_tuning(&random), 100 * MIB);
        const size_t size = sizeof text / period * period - random_below(&random, 2);
        feed_in_chunks(&rig, (struct bytes){text, size}, 5000, 1 + round / 60);
        assert_int_equal(stream_accepts(&rig.stream), size % period == 0);
        assert_true(period < 1000 || matcher_transitions(&rig.matcher) == size);
        rig_free(&rig);
        pattern_free(pattern);
        free(source.items);
    }
}

// The position of a failure must not depend on which DFA runs.
static void lazy_and_minimal_dfas_die_at_the_same_byte(void **state) {
    (void)state;
    struct buffer text = {0};
    for (uint64_t seed = 0; seed < 800; seed++) {
        struct example example;
        struct rig lazy;
        struct rig full;
        example_init(&example, seed, seed % 2 ? GOAL_EXACT : GOAL_WHOLE, NO_TERMINATOR);
        rig_init(&lazy, example.pattern, random_tuning(&example.random), 0);
        rig_init(&full, example.pattern, random_tuning(&example.random), 2 * MIB);
        for (int round = 0; round < 6 && full.prepared; round++) {
            example_near_match(&example, 2, &text);
            for (size_t size = 0; size <= MIN(text.count, 24); size++) {
                const struct bytes start = bytes_slice(buffer_bytes(&text), 0, size);
                feed_in_chunks(&lazy, start, 2, 1);
                feed_in_chunks(&full, start, 2, 1);
                CHECK(&example, stream_is_dead(&lazy.stream) == stream_is_dead(&full.stream));
            }
        }
        rig_free(&lazy);
        rig_free(&full);
        example_free(&example);
    }
    free(text.items);
}

static struct state_map map_of(struct speculator *speculator, struct bytes text) {
    struct state_map map = {0};
    if (text.size > 0) {
        speculator_begin_map(speculator, text, &map);
        speculator_advance(speculator, &map.final, bytes_from(text, map.lookahead.count), NULL);
    }
    return map;
}

static struct state_map sent_in_a_message(const struct state_map *map) {
    struct buffer message = {0};
    struct state_map received = {0};
    state_map_pack(map, &message);
    struct bytes unread = buffer_bytes(&message);
    state_map_unpack(&received, &unread);
    assert_int_equal(unread.size, 0);
    free(message.items);
    return received;
}

static bool is_map_of(const struct state_map *map, const struct prepared_dfa *prepared,
                      struct bytes text) {
    struct u32_list states = {0};
    uint64_t transitions = 0;
    for (uint32_t state = 0; state < prepared->table.states; state++) {
        u32_push(&states, state);
    }
    state_map_apply(map, prepared, &states, &transitions);
    bool agrees = transitions == states.count * map->lookahead.count;
    for (uint32_t state = 0; state < states.count; state++) {
        agrees &= states.items[state] == table_run(&prepared->table, state, text);
    }
    free(states.items);
    return agrees;
}

// A text is cut in three pieces, any of which may be empty. Each map outlives its piece's bytes.
static void check_composition(struct example *example, struct speculator *speculator,
                              struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const size_t second = random_below(&example->random, (uint32_t)text.size + 1);
    const size_t first = random_below(&example->random, (uint32_t)second + 1);
    const size_t borders[] = {0, first, second, text.size};
    struct state_map maps[3];
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        struct buffer piece = {0};
        buffer_add(&piece, bytes_slice(text, borders[i], borders[i + 1]));
        maps[i] = map_of(speculator, buffer_bytes(&piece));
        memset(piece.items, 0, piece.count);
        free(piece.items);
    }
    uint64_t transitions = 0;
    struct state_map from_left = {0};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        state_map_compose(&from_left, &maps[i], prepared, &transitions);
        CHECK(example, is_map_of(&from_left, prepared, bytes_slice(text, 0, borders[i + 1])));
    }
    state_map_compose(&maps[1], &maps[2], prepared, &transitions);
    struct state_map last_two = sent_in_a_message(&maps[1]);
    state_map_compose(&maps[0], &last_two, prepared, &transitions);
    CHECK(example, is_map_of(&maps[0], prepared, text));
    state_map_free(&from_left);
    state_map_free(&last_two);
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        state_map_free(&maps[i]);
    }
}

static void maps_composed_in_either_grouping_give_the_map_of_the_whole_text(void **state) {
    (void)state;
    struct buffer text = {0};
    size_t checked = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct example example;
        struct rig rig;
        example_init(&example, seed, (enum goal)(seed % 3), NO_TERMINATOR);
        rig_init(&rig, example.pattern, random_tuning(&example.random), 2 * MIB);
        for (int round = 0; round < 6 && rig.prepared; round++) {
            example_near_match(&example, round == 0 ? 300 : 4, &text);
            check_composition(&example, matcher_speculator(&rig.matcher, rig.prepared),
                              buffer_bytes(&text));
            checked++;
        }
        rig_free(&rig);
        example_free(&example);
    }
    assert_true(checked > 1000);
    free(text.items);
}

// Lists a map of a*bc* as speculate.c does, with E for the error state.
static void assert_map_is(const struct state_map *map, const struct dfa *dfa, const char *wanted) {
    char names[3];
    assert_int_equal(dfa->states, 3);
    memset(names, '1', sizeof names);
    names[dfa->start] = '0';
    names[dfa_error_state(dfa)] = 'E';
    struct buffer got = {0};
    buffer_add(&got, buffer_bytes(&map->lookahead));
    buffer_add_byte(&got, ':');
    for (size_t i = 0; i < map->initial.count; i++) {
        buffer_printf(&got, " %c->%c", names[map->initial.items[i]], names[map->final.items[i]]);
    }
    assert_string_equal(buffer_string(&got), wanted);
    free(got.items);
}

static void the_papers_example_has_the_maps_that_speculate_c_shows(void **state) {
    (void)state;
    static const char *const chunks[] = {"aaaa", "aaab", "cccc"};
    static const char *const wanted[][3] = {{": 0->0 1->E", ": 0->1 1->E", ": 0->E 1->1"},
                                            {"a: 0->0", "a: 0->1", "c: 1->1"}};
    static const char *const last_two[] = {": 0->1 1->E", "a: 0->1"};
    const struct pattern_options options = options_for(GOAL_EXACT, NO_TERMINATOR);
    struct pattern *pattern = compile_text("a*bc*", &options);
    for (size_t lookahead = 0; lookahead <= 1; lookahead++) {
        struct rig rig;
        rig_init(&rig, pattern, (struct tuning){.lookahead = lookahead, .always_builds = true}, 12);
        struct speculator *speculator = matcher_speculator(&rig.matcher, rig.prepared);
        struct state_map maps[3] = {0};
        for (size_t i = 0; i < COUNT_OF(maps); i++) {
            speculate(speculator, bytes_of(chunks[i]), 3, &maps[i]);
            assert_true(maps[i].ready);
            assert_map_is(&maps[i], rig.prepared->dfa, wanted[lookahead][i]);
            stream_feed(&rig.stream, speculator, bytes_of(chunks[i]), &maps[i]);
        }
        assert_true(stream_accepts(&rig.stream));
        assert_int_equal(speculator->transitions, lookahead == 0 ? 24 : 12);
        state_map_compose(&maps[1], &maps[2], rig.prepared, &speculator->transitions);
        assert_map_is(&maps[1], rig.prepared->dfa, last_two[lookahead]);
        for (size_t i = 0; i < COUNT_OF(maps); i++) {
            state_map_free(&maps[i]);
        }
        rig_free(&rig);
    }
    pattern_free(pattern);
}

struct test_group stream_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_and_chunk_size_gives_the_naive_answer),
        cmocka_unit_test(runs_that_never_converge_are_right_and_do_no_extra_work_alone),
        cmocka_unit_test(lazy_and_minimal_dfas_die_at_the_same_byte),
        cmocka_unit_test(maps_composed_in_either_grouping_give_the_map_of_the_whole_text),
        cmocka_unit_test(the_papers_example_has_the_maps_that_speculate_c_shows),
    };
    return (struct test_group){"streams", tests, COUNT_OF(tests)};
}
