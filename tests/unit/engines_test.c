// The engines for patterns with no small DFA, each against the lazy DFA alone.
#include "support.h"

#include "match/matcher.h"

static struct block exact_block(struct buffer *text) {
    text->items = reallocate(text->items, text->count, 1); // for AddressSanitizer's sake
    text->capacity = text->count;
    return (struct block){buffer_bytes(text), bytes_are_ascii(buffer_bytes(text))};
}

// Gaps make the positions fill one, two or four words.
static void draw_example(struct example *example, uint64_t seed, enum goal goal, int terminator,
                         const char *ending) {
    static const char *const gaps[] = {"",          "",          "",           ".{3}a",
                                       "[^b]{0,4}", "(.{60}|)a", "(b.{130}|)."};
    struct example plain;
    struct buffer source = {0};
    example_init(&plain, seed, goal, terminator);
    buffer_printf(&source, "%s%s%s", buffer_string(&plain.source), RANDOM_ITEM(&plain.random, gaps),
                  ending);
    example_init_with(example, seed, buffer_string(&source), &plain.options);
    example_free(&plain);
    free(source.items);
}

static void bit_lanes_agree_with_their_table(void **state) {
    (void)state;
    struct buffer text = {0};
    size_t by_words[MOST_POSITION_WORDS + 1] = {0};
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct example example;
        draw_example(&example, seed, GOAL_CONTAINS, '\n', "");
        struct lane_nfa *nfa = lane_nfa_new(example.pattern->nfa);
        example_text(&example, 1 + random_below(&example.random, 800), 200, &text);
        const struct block block = exact_block(&text);
        uint8_t marks[BIT_LANES][128];
        struct bit_lanes lanes = {.length = text.count / BIT_LANES,
                                  .may_pass_over = !block.is_ascii};
        for (size_t lane = 0; lane < BIT_LANES; lane++) {
            lanes.texts[lane] = text.items + lane * lanes.length;
            lanes.marks[lane] = marks[lane];
        }
        if (nfa) {
            bit_lanes_run(&nfa->table, &lanes, usable_simd(seed));
            by_words[nfa->table.words]++;
        }
        for (size_t lane = 0; lane < BIT_LANES && nfa; lane++) {
            struct positions wanted = {0};
            for (size_t at = 0; at < lanes.length; at++) {
                wanted = bit_table_step(&nfa->table, wanted, lanes.texts[lane][at]);
                const bool is_marked = wanted.words[nfa->table.words - 1] & nfa->table.marked;
                CHECK(&example, (marks[lane][at / 8] >> at % 8 & 1) == is_marked);
            }
            CHECK(&example, memcmp(&wanted, &lanes.states[lane], sizeof wanted) == 0);
        }
        free(nfa);
        example_free(&example);
    }
    assert_true(by_words[1] > 100 && by_words[2] > 10 && by_words[4] > 10);
    free(text.items);
}

// Makes the plan take one engine, as if a DFA had failed and the others were slow. Returns whether
// the pattern allows it.
static bool force_engine(struct line_finder *finder, enum line_engine engine) {
    struct line_plan *plan = &finder->line_plan;
    plan->failed_work = SIZE_MAX;
    plan->bytes_expected = MIB;
    plan->lazy_extra_cost = 0;
    plan->unsure_cost = plan->engine_blocks % 2 ? COST_IMPOSSIBLE * 1e6 : 0;
    plan->partial_costs = 0;
    for (enum line_engine other = ENGINE_TAILS; other < LINE_ENGINES; other++) {
        plan->costs[other] = other == engine ? plan->least_costs[other] : 1e6;
    }
    return plan->has_engines && line_plan_engine(plan) == engine;
}

static void check_engine(enum line_engine engine, const char *ending) {
    struct buffer text = {0};
    struct u32_list ends = {0};
    size_t matching = 0;
    for (uint64_t seed = 0; seed < 250; seed++) {
        struct example example;
        struct plan plan;
        struct line_finder finder;
        struct line_finder simple;
        draw_example(&example, seed, GOAL_CONTAINS, '\n', ending);
        plan_init(&plan, example.pattern,
                  &(struct tuning){.kernel = usable_kernel(seed % 60), .simd = usable_simd(seed)});
        line_finder_init(&finder, &plan, 1);
        line_finder_init(&simple, &plan, 1);
        for (size_t round = 0; round < 5; round++) {
            example_text(&example, round == 0 ? 2500 : random_below(&example.random, 1500),
                         seed % 3 ? 9 : 400, &text);
            buffer_add_byte(&text, '\n');
            const struct block block = exact_block(&text);
            const bool is_forced = force_engine(&finder, engine);
            line_finder_run(&finder, block, &ends);
            size_t count = 0;
            for (size_t start = 0, end = 0; start < block.text.size; start = end + 1) {
                end = bytes_find(block.text, start, '\n');
                if (line_finder_matches(&simple, bytes_slice(block.text, start, end + 1))) {
                    CHECK(&example, count < ends.count && ends.items[count++] == end);
                }
            }
            CHECK(&example, count == ends.count);
            matching += is_forced && (engine != ENGINE_LAZY_DFA || finder.partial_dfa) ? count : 0;
        }
        line_finder_free(&finder);
        line_finder_free(&simple);
        plan_free(&plan);
        example_free(&example);
    }
    assert_true(matching > 3000);
    free(text.items);
    free(ends.items);
}

static void tails_give_the_lazy_dfas_lines(void **state) {
    (void)state;
    check_engine(ENGINE_TAILS, "$");
}

static void bit_lanes_give_the_lazy_dfas_lines(void **state) {
    (void)state;
    check_engine(ENGINE_BIT_LANES, "");
}

static void a_partial_dfa_gives_the_lazy_dfas_lines(void **state) {
    (void)state;
    check_engine(ENGINE_LAZY_DFA, "");
}

static void assert_same_place(struct example *example, struct stream *fast, struct stream *simple) {
    CHECK(example, stream_accepts(fast) == stream_accepts(simple));
    CHECK(example, stream_is_dead(fast) == stream_is_dead(simple));
    const struct u32_list *got = &fast->place.runs[0].subset;
    const struct u32_list *wanted = &simple->place.runs[0].subset;
    CHECK(example, got->count == wanted->count &&
                       memcmp(got->items, wanted->items, got->count * sizeof *got->items) == 0);
}

// The endings keep a run going: the first is rare, and the second may take anything before it.
static void speculation_without_a_dfa_reaches_the_lazy_dfas_subsets(void **state) {
    (void)state;
    static const char *const rare_endings[] = {"cab(c|s)ab", "b{13}", "é€.*é",
                                               "^ccc(.|\\n)*abcabcabc"};
    static const size_t chunk_sizes[] = {30, 700, 4500, 9000, 20000};
    struct buffer text = {0};
    struct state_map map = {0};
    size_t open_chunks = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        const enum goal goal = (enum goal)(seed % 3);
        struct example example;
        struct plan plan;
        struct matcher matcher;
        struct stream simple;
        draw_example(&example, seed, goal, NO_TERMINATOR,
                     goal == GOAL_CONTAINS ? rare_endings[seed / 3 % COUNT_OF(rare_endings)]
                                           : "|(.|\\n)*a.{5}|([^a]*a[^a]*a)*");
        plan_init(&plan, example.pattern, &(struct tuning){.simd = usable_simd(seed / 3)});
        matcher_init(&matcher, &plan, 1);
        stream_init(&simple, example.pattern);
        struct speculator *speculator = matcher_speculator(&matcher, NULL);
        stream_begin(&matcher.stream, NULL, 0);
        stream_begin(&simple, NULL, 0);
        example_text(&example, 24000, seed % 4 ? 60 : 0, &text);
        for (size_t at = 0; at < text.count && seed % 2; at++) {
            text.items[at] = text.items[at] < 0x80 ? text.items[at] : 'c';
        }
        for (struct bytes rest = exact_block(&text).text; rest.size > 0;) {
            const size_t size = RANDOM_ITEM(&example.random, chunk_sizes);
            const struct bytes chunk = bytes_slice(rest, 0, MIN(size, rest.size));
            speculate(speculator, chunk, 2, &map);
            stream_feed(&matcher.stream, speculator, chunk,
                        random_below(&example.random, 4) ? &map : NULL);
            stream_feed(&simple, NULL, chunk, NULL);
            assert_same_place(&example, &matcher.stream, &simple);
            open_chunks += !stream_is_dead(&simple) && !stream_has_matched(&simple);
            rest = bytes_from(rest, chunk.size);
        }
        stream_free(&simple);
        matcher_free(&matcher);
        plan_free(&plan);
        example_free(&example);
    }
    assert_true(open_chunks > 500);
    state_map_free(&map);
    free(text.items);
}

struct test_group engine_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(bit_lanes_agree_with_their_table),
        cmocka_unit_test(tails_give_the_lazy_dfas_lines),
        cmocka_unit_test(bit_lanes_give_the_lazy_dfas_lines),
        cmocka_unit_test(a_partial_dfa_gives_the_lazy_dfas_lines),
        cmocka_unit_test(speculation_without_a_dfa_reaches_the_lazy_dfas_subsets),
    };
    return (struct test_group){"engines", tests, COUNT_OF(tests)};
}
