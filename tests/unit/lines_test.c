// Every way of finding lines, and spans, against the naive matcher.
#include "support.h"

#include "match/matcher.h"

// The caller frees the text, which has its exact size for AddressSanitizer's sake.
static struct block block_of(struct buffer *text) {
    buffer_add_byte(text, '\n');
    const struct bytes copy = {memcpy(allocate(text->count, 1), text->items, text->count),
                               text->count};
    return (struct block){copy, scalar_scans.census(copy).is_ascii};
}

// The line ends must be those of the matching lines before `done`, but for unsure ones. Returns how
// many are sure.
static size_t check_line_ends(struct example *example, struct bytes text, size_t done,
                              struct u32_view line_ends) {
    size_t next = 0;
    size_t sure = 0;
    for (size_t start = 0, end = 0; start < done; start = end + 1) {
        end = bytes_find(text, start, '\n');
        const bool listed = next < line_ends.count && (line_ends.items[next] & ~LINE_UNSURE) == end;
        const bool unsure = listed && line_ends.items[next] & LINE_UNSURE;
        CHECK(example, unsure || listed == naive_accepts(example, bytes_slice(text, start, end)));
        next += listed;
        sure += listed && !unsure;
    }
    CHECK(example, next == line_ends.count);
    return sure;
}

static void every_plan_finds_the_naive_lines(void **state) {
    (void)state;
    static const size_t line_lengths[] = {2, 10, 10, 40, 700};
    struct buffer text = {0};
    struct u32_list line_ends = {0};
    size_t with_dfa = 0;
    for (uint64_t seed = 0; seed < 360; seed++) {
        struct example example;
        struct plan plan;
        struct matcher matcher;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        plan_init(&plan, example.pattern,
                  &(struct tuning){.kernel = seed % 2 ? usable_kernel(seed / 2 % 60) : NULL,
                                   .simd = usable_simd(seed)});
        matcher_init(&matcher, &plan, 1);
        matcher_expect(&matcher, seed % 10 ? 2 * MIB : 0);
        for (int round = 0; round < 3; round++) {
            example_text(&example, random_below(&example.random, 3500),
                         RANDOM_ITEM(&example.random, line_lengths), &text);
            const struct block block = block_of(&text);
            CHECK(&example, matcher_find_lines(&matcher, block, &line_ends) == block.text.size);
            CHECK(&example, check_line_ends(&example, block.text, block.text.size,
                                            u32_all(&line_ends)) == line_ends.count);
            free((void *)block.text.data);
        }
        with_dfa += matcher.finder->dfa != NULL;
        matcher_free(&matcher);
        plan_free(&plan);
        example_free(&example);
    }
    assert_true(with_dfa > 200);
    free(text.items);
    free(line_ends.items);
}

struct filter_counts {
    size_t sure;
    size_t hashing;
};

// Tunes a filter on one text, and runs it on that and on another.
static void check_filter(struct example *example, struct filter_counts *counts) {
    struct plan plan;
    struct buffer text = {0};
    struct u32_list line_ends = {0};
    struct prefilter *filter = NULL;
    struct lazy *lazy = lazy_new(example->pattern->nfa, MIB);
    plan_init(&plan, example->pattern, &(struct tuning){.simd = usable_simd(example->seed)});
    for (int round = 0; round < 2; round++) {
        example_text(example, random_below(&example->random, 6000), 25, &text);
        const struct block block = block_of(&text);
        filter = round == 0 ? prefilter_new(&plan, block.text) : filter;
        if (filter) {
            line_ends.count = 0;
            filter->lists_candidates = random_below(&example->random, 2);
            const double cost_to_beat = example->seed % 5 ? COST_IMPOSSIBLE : filter->cost + 0.01;
            const size_t done = prefilter_run(filter, lazy, block, cost_to_beat, &line_ends);
            CHECK(example, done == block.text.size || cost_to_beat < COST_IMPOSSIBLE);
            counts->sure += check_line_ends(example, block.text, done, u32_all(&line_ends));
            counts->hashing += filter->hashes;
        }
        free((void *)block.text.data);
    }
    prefilter_free(filter);
    lazy_free(lazy);
    plan_free(&plan);
    free(text.items);
    free(line_ends.items);
}

static void filters_miss_no_line(void **state) {
    (void)state;
    struct filter_counts counts = {0};
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct example example;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        check_filter(&example, &counts);
        example_free(&example);
    }
    assert_true(counts.sure > 1000);
}

static void word_lists_miss_no_line(void **state) {
    (void)state;
    static const char *const letters[] = {"a", "a", "a", "b", "b", "b", "c", "s", "A", "é"};
    struct filter_counts counts = {0};
    struct random random = {6};
    for (uint64_t seed = 0; seed < 100; seed++) {
        const size_t shortest = 1 + random_below(&random, 20);
        const size_t variety = 4 + random_below(&random, 7);
        struct buffer source = {0};
        for (size_t words = 2 + random_below(&random, 60); words > 0; words--) {
            for (size_t left = shortest + random_below(&random, 4); left > 0; left--) {
                buffer_printf(&source, "%s", letters[random_below(&random, variety)]);
            }
            buffer_printf(&source, "%s", words > 1 ? "|" : "");
        }
        struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
        options.syntax.encoding = seed % 2 ? ENCODING_UTF8 : ENCODING_BYTES;
        options.syntax.ignore_case = seed % 4 < 2;
        struct example example;
        example_init_with(&example, seed, buffer_string(&source), &options);
        check_filter(&example, &counts);
        example_free(&example);
        free(source.items);
    }
    assert_true(counts.sure > 1000);
    assert_true(counts.hashing > 50);
}

// Returns the number of spans.
static size_t check_spans(struct example *example, struct span_finder *finder, struct bytes line) {
    const struct bytes text = bytes_slice(line, 0, line.size - 1);
    struct span match;
    size_t count = 0;
    span_finder_begin(finder, line, 0);
    for (size_t start = 0; start < text.size; start++) {
        const size_t end = naive_longest(example, text, start);
        if (end != SIZE_MAX && end > start) {
            CHECK(example,
                  span_finder_next(finder, &match) && match.start == start && match.end == end);
            start = end - 1;
            count++;
        }
    }
    CHECK(example, !span_finder_next(finder, &match));
    return count;
}

static void spans_are_leftmost_longest(void **state) {
    (void)state;
    struct buffer text = {0};
    struct spans lines = {0};
    size_t spans = 0;
    size_t prepared = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct example example;
        struct plan plan;
        struct span_finder finder;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        plan_init(&plan, example.pattern,
                  &(struct tuning){.simd = usable_simd(seed / 6), .always_builds = true});
        span_finder_init(&finder, &plan, NULL, 1);
        finder.starts->memory_limit = finder.ends->memory_limit = seed % 4 == 1 ? 0 : MIB;
        example_text(&example, seed % 6 ? 120 : 3000, seed % 5 ? 12 : 70, &text);
        const struct block block = block_of(&text);
        lines.count = 0;
        for (size_t start = 0, end = 0; start < block.text.size; start = end) {
            end = bytes_find(block.text, start, '\n') + 1;
            if (random_below(&example.random, 8)) {
                VECTOR_PUSH(&lines, ((struct span){start, end}));
            }
        }
        span_finder_prepare(&finder, block, &lines);
        prepared += finder.is_prepared;
        for (size_t i = 0; i < lines.count; i++) {
            spans += check_spans(&example, &finder,
                                 bytes_slice(block.text, lines.items[i].start, lines.items[i].end));
        }
        free((void *)block.text.data);
        span_finder_free(&finder);
        plan_free(&plan);
        example_free(&example);
    }
    assert_true(spans > 1000);
    assert_true(prepared > 30);
    free(text.items);
    free(lines.items);
}

// Adds the lines that the patterns select to `lines`. Returns whether they were split.
static bool select_lines(const struct example *example, struct pattern_list patterns,
                         struct block block, struct u32_list *lines) {
    struct compile_report report = {0};
    struct pattern *pattern = pattern_compile(patterns, &example->options, &report);
    assert_non_null(pattern);
    struct plan plan;
    struct matcher matcher;
    struct u32_list line_ends = {0};
    plan_init(&plan, pattern, &(struct tuning){.simd = simd_detect()});
    matcher_init(&matcher, &plan, 1);
    assert_int_equal(matcher_find_lines(&matcher, block, &line_ends), block.text.size);
    u32_merge(lines, u32_all(&line_ends));
    const bool is_split = pattern->rules != NULL;
    free(line_ends.items);
    matcher_free(&matcher);
    plan_free(&plan);
    pattern_free(pattern);
    compile_report_free(&report);
    return is_split;
}

static void a_union_selects_what_its_patterns_do(void **state) {
    (void)state;
    static const char *const others[] = {
        "a", "\\bb", "b\\>",   "\\Bc",    "\xc3",      "\xa9$",       "\\<\xe9",
        "",  "^*s",  "(.)\\1", "(b)\\1$", "(a)\\1\\b", "(a)\\1*\xc3",
    };
    struct buffer text = {0};
    size_t divided = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct example example;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        example.options.syntax.whole_words = seed % 3 == 0;
        example_text(&example, 300, 4, &text);
        const struct block block = block_of(&text);
        struct bytes patterns[4] = {buffer_bytes(&example.source)};
        const size_t count = 2 + random_below(&example.random, 3);
        struct u32_list apart = {0};
        struct u32_list together = {0};
        for (size_t i = 0; i < count; i++) {
            if (i > 0 || seed % 2 == 0) {
                patterns[i] = bytes_of(RANDOM_ITEM(&example.random, others));
            }
            select_lines(&example, (struct pattern_list){&patterns[i], 1}, block, &apart);
        }
        divided += select_lines(&example, (struct pattern_list){patterns, count}, block, &together);
        CHECK(&example, together.count == apart.count);
        u32_merge(&together, u32_all(&apart));
        CHECK(&example, together.count == apart.count); // so they are the same lines
        free(apart.items);
        free(together.items);
        free((void *)block.text.data);
        example_free(&example);
    }
    assert_in_range(divided, 100, 500);
    free(text.items);
}

struct test_group line_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_plan_finds_the_naive_lines),
        cmocka_unit_test(filters_miss_no_line),
        cmocka_unit_test(word_lists_miss_no_line),
        cmocka_unit_test(a_union_selects_what_its_patterns_do),
        cmocka_unit_test(spans_are_leftmost_longest),
    };
    return (struct test_group){"lines", tests, COUNT_OF(tests)};
}
