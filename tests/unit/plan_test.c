// The plan's decisions, apart from the finders that obey them.
#include "support.h"

#include "match/line_plan.h"
#include "match/stream_plan.h"
#include "match/union_plan.h"

struct planned {
    struct pattern *pattern;
    struct plan plan;
};

static void planned_init(struct planned *planned, struct tuning tuning) {
    const struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    planned->pattern = compile_text("needle", &options);
    plan_init(&planned->plan, planned->pattern, &tuning);
}

static void planned_free(struct planned *planned) {
    plan_free(&planned->plan);
    pattern_free(planned->pattern);
}

// The gather kernel holds up to 8,192 states, and a table has up to 256 classes.
static void the_gather_kernel_is_never_the_cheapest(void **state) {
    (void)state;
    const struct kernel *gather = kernel_named("gather");
    const struct priced_kernel *interleaved = priced_kernel_of(&interleaved_kernel);
    struct planned planned;
    planned_init(&planned, (struct tuning){.simd = SIMD_AVX2});
    for (uint32_t states = 1; gather && gather->fit(states, 1).holds; states++) {
        for (uint32_t classes = 1; classes <= 256; classes++) {
            assert_true(interleaved->cost(states, classes) <
                        priced_kernel_of(gather)->cost(states, classes));
        }
        assert_ptr_not_equal(plan_kernel(&planned.plan, states, 1 + states % 256)->kernel, gather);
    }
    planned_free(&planned);
}

static void each_kernel_has_a_cost_for_just_the_tables_that_it_holds(void **state) {
    (void)state;
    for (size_t i = 0; kernel_at(i); i++) {
        const struct priced_kernel *priced = priced_kernel_of(kernel_at(i));
        assert_int_equal(priced->cost_of_all < COST_IMPOSSIBLE, priced->kernel->run_all != NULL);
        for (uint32_t states = 1; states < 20000; states += 1 + states / 8) {
            for (uint32_t classes = 1; classes <= 256; classes++) {
                assert_int_equal(priced->cost(states, classes) < COST_IMPOSSIBLE,
                                 priced->kernel->fit(states, classes).holds);
            }
        }
    }
}

static void a_dfa_is_tried_again_at_four_times_the_size(void **state) {
    (void)state;
    assert_true(plan_may_try_again((struct last_try){0}, 0));
    const struct last_try earned = plan_note_try(1000, (struct budget){.work = 500});
    assert_false(plan_may_try_again(earned, 3999));
    assert_true(plan_may_try_again(earned, 4000));
    const struct last_try always_builds = plan_note_try(1000, (struct budget){.work = 9000});
    assert_false(plan_may_try_again(always_builds, 35999));
    assert_true(plan_may_try_again(always_builds, 36000));
}

static void many_motifs_make_a_file_worth_more_threads(void **state) {
    (void)state;
    struct planned planned;
    planned_init(&planned, (struct tuning){.cpus = 8});
    assert_int_equal(plan_threads_for_file(&planned.plan, MIB), 1);
    planned.plan.motifs = &(struct motif_set){.count = 1000, .index.count = 1};
    assert_int_equal(plan_threads_for_file(&planned.plan, MIB), 2);
    planned.plan.motifs = &(struct motif_set){.count = 32, .unindexed.count = 32};
    assert_int_equal(plan_threads_for_file(&planned.plan, MIB), 3);
    assert_int_equal(plan_threads_for_file(&planned.plan, UINT64_MAX), 8);
    planned_free(&planned);
}

static void a_prefilter_that_keeps_giving_way_waits_longer_and_is_retuned_once(void **state) {
    (void)state;
    static const size_t waits[] = {0, 0, 1, 3, 7, 15, 31, 63, 63};
    struct planned planned;
    planned_init(&planned, (struct tuning){0});
    struct line_plan line_plan = {.plan = &planned.plan, .workers = 1};
    line_plan_note_block(&line_plan, 4 * KIB);
    assert_int_equal(line_plan_prefilter_step(&line_plan, 4 * KIB), PREFILTER_SKIP);
    line_plan_expect(&line_plan, 100 * MIB);
    for (size_t failures = 0; failures < COUNT_OF(waits); failures++) {
        for (size_t block = 0; block < waits[failures]; block++) {
            assert_int_equal(line_plan_prefilter_step(&line_plan, MIB), PREFILTER_SKIP);
        }
        const bool builds = failures == 0 || failures == 3;
        assert_int_equal(line_plan_prefilter_step(&line_plan, MIB),
                         builds ? PREFILTER_BUILD_AND_RUN : PREFILTER_RUN);
        line_plan_note_prefilter(&line_plan, true);
        line_plan_note_prefilter_run(&line_plan, 0, MIB);
    }
    planned_free(&planned);
}

// Returns the last size tried, when every try leaves so many states.
static size_t finish_search(struct lookahead_search *search, size_t states) {
    size_t last = 0;
    while (!search->is_over) {
        last = search->size;
        stream_plan_note_lookahead(search, states);
    }
    return last;
}

static void lookahead_grows_only_while_it_may_help(void **state) {
    (void)state;
    struct lookahead_search search = stream_plan_chunk_lookahead(LOOKAHEAD_AUTO, 256 * KIB, 9);
    assert_int_equal(finish_search(&search, 1), 16);
    search = stream_plan_chunk_lookahead(LOOKAHEAD_AUTO, 256 * KIB, 9);
    assert_int_equal(finish_search(&search, 5), 256);
    assert_int_equal(search.best_size, 16);
    search = stream_plan_chunk_lookahead(LOOKAHEAD_AUTO, 256 * KIB, 9);
    finish_search(&search, 9);
    assert_int_equal(search.best_size, 0);
    assert_int_equal(stream_plan_chunk_lookahead(SIZE_MAX - 1, 100, 9).best_size, 100);

    search = stream_plan_lane_lookahead(LOOKAHEAD_AUTO, 4000, 5);
    assert_int_equal(finish_search(&search, 5), 16);
    search = stream_plan_lane_lookahead(LOOKAHEAD_AUTO, 4000, 5);
    assert_int_equal(finish_search(&search, 6), 1000);
    search = stream_plan_lane_lookahead(3, 4000, 5);
    assert_int_equal(finish_search(&search, 6), 3);
}

// The nanoseconds a byte for an input, by a plan for which the split and the union cost so much a
// byte. The union's first bytes cost `warming` times that.
static double time_by_union_plan(double of_split, double of_union, double warming) {
    const uint64_t size = 64 * MIB;
    struct union_plan plan;
    union_plan_init(&plan, &(struct rule_set){0}, TASK_FIND_LINES);
    plan.bytes_expected = size;
    plan.has_groups = true;
    double total = 0;
    for (size_t by_union = 0; plan.bytes_seen < size;) {
        const size_t slice = MIN(union_plan_next_slice(&plan), 256 * KIB);
        if (slice > 0) {
            const double time = (double)slice * of_union * (by_union < 256 * KIB ? warming : 1);
            union_plan_note_union(&plan, slice, time);
            by_union += slice;
            total += time;
        } else {
            union_plan_note_split(&plan, 256 * KIB, 256 * KIB * of_split);
            total += 256 * KIB * of_split;
        }
    }
    return total / (double)size;
}

static void a_rule_set_goes_back_to_its_union_only_where_that_is_faster(void **state) {
    (void)state;
    assert_true(time_by_union_plan(20, 2, 1) < 2.5);
    assert_true(time_by_union_plan(20, 2, 100) < 3.5);
    assert_true(time_by_union_plan(20, 1000, 1) < 20 * 1.15);
    assert_true(time_by_union_plan(20, 22, 1) < 20 * 1.02);
    assert_true(time_by_union_plan(0.25, 1000, 1) == 0.25);

    struct union_plan with_rare_keys;
    union_plan_init(&with_rare_keys, &(struct rule_set){0}, TASK_FIND_LINES);
    for (size_t round = 0; round < 3; round++) {
        union_plan_note_split(&with_rare_keys, MIB, 1e9);
    }
    assert_int_equal(union_plan_next_slice(&with_rare_keys), 0);
    with_rare_keys.cost_of_keys = 20;
    assert_true(union_plan_next_slice(&with_rare_keys) > 0);
}

struct test_group plan_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gather_kernel_is_never_the_cheapest),
        cmocka_unit_test(each_kernel_has_a_cost_for_just_the_tables_that_it_holds),
        cmocka_unit_test(a_dfa_is_tried_again_at_four_times_the_size),
        cmocka_unit_test(many_motifs_make_a_file_worth_more_threads),
        cmocka_unit_test(a_prefilter_that_keeps_giving_way_waits_longer_and_is_retuned_once),
        cmocka_unit_test(lookahead_grows_only_while_it_may_help),
        cmocka_unit_test(a_rule_set_goes_back_to_its_union_only_where_that_is_faster),
    };
    return (struct test_group){"plans", tests, COUNT_OF(tests)};
}
