// Back-references: PCRE2 selects the lines that glibc does, and the closer automaton loses none.
#include "support.h"

#include "match/lines/reference_filter.h"
#include "match/matcher.h"

// The parts are ones on which glibc has no known fault.
static void draw_example(struct example *example, uint64_t seed, enum dialect dialect) {
    static const char *const fronts[] = {"", "", "^", "\\b", "a", " ", "[^b]?"};
    static const char *const groups[] = {".",         "\\w+", "[aé]b*",  "..",  "a|bc|é",
                                         "[^ ]{2,3}", ".*",   "\\b\\w+", "a?b?"};
    static const char *const middles[] = {"", "", " ", ".", " +", ".*", "(.)\\2", "(b|é) ?"};
    static const char *const references[] = {"\\1", "\\1", "\\1\\1", "\\1 \\1"};
    static const char *const backs[] = {"", "", "$", "c", " |s{2}"};
    struct random random = {seed};
    struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    options.syntax.dialect = dialect;
    options.syntax.encoding = seed % 2 ? ENCODING_UTF8 : ENCODING_BYTES;
    options.syntax.crlf = random_below(&random, 2);
    options.syntax.ignore_case = random_below(&random, 3) == 0;
    options.syntax.whole_words = random_below(&random, 8) == 0;
    options.syntax.whole_lines = random_below(&random, 10) == 0;
    struct buffer source = {0};
    buffer_printf(&source, "%s", RANDOM_ITEM(&random, fronts));
    buffer_printf(&source, "(%s)", RANDOM_ITEM(&random, groups));
    buffer_printf(&source, "%s", RANDOM_ITEM(&random, middles));
    buffer_printf(&source, "%s", RANDOM_ITEM(&random, references));
    buffer_printf(&source, "%s", RANDOM_ITEM(&random, backs));
    example_init_with(example, seed, buffer_string(&source), &options);
    free(source.items);
}

static void draw_lines(struct example *example, struct buffer *text) {
    static const char *const letters[] = {"a", "b", " ", "\n",   "A", "é",
                                          "É", "c", "è", "\r\n", "s"};
    const size_t variety = 4 + random_below(&example->random, COUNT_OF(letters) - 3);
    text->count = 0;
    for (size_t i = 0; i < 1500; i++) {
        buffer_add(text, bytes_of(letters[random_below(&example->random, variety)]));
    }
    buffer_add_byte(text, '\n');
}

// The simple way is the deciding backtracker's search for a span, in every line.
static void check_dialect(enum dialect dialect) {
#ifndef HAVE_PCRE2
    skip();
#endif
    struct buffer text = {0};
    struct u32_list ends = {0};
    size_t matching = 0;
    size_t filtered = 0;
    for (uint64_t seed = 0; seed < 120; seed++) {
        struct example example;
        struct plan plan;
        struct matcher matcher;
        draw_example(&example, seed, dialect);
        draw_lines(&example, &text);
        plan_init(&plan, example.pattern,
                  &(struct tuning){.simd = usable_simd(seed), .always_builds = true});
        matcher_init(&matcher, &plan, 1);
        const struct bytes lines = buffer_bytes(&text);
        matcher_find_lines(&matcher, (struct block){lines, bytes_are_ascii(lines)}, &ends);
        struct backtracker_scratch *simple = backtracker_new_scratch(example.pattern->backtracker);
        for (size_t start = 0, end = 0; start < lines.size; start = end + 1) {
            end = bytes_find(lines, start, '\n');
            struct span match;
            const bool wanted = simple->backtracker->methods->find(
                simple, bytes_slice(lines, start, end), 0, &match);
            CHECK(&example, u32_contains(u32_all(&ends), (uint32_t)end) == wanted);
        }
        matching += ends.count;
        filtered += plan.references && reference_filter_of(&plan)->pattern;
        backtracker_free_scratch(simple);
        matcher_free(&matcher);
        plan_free(&plan);
        example_free(&example);
    }
    assert_true(matching > 2000 && filtered > 40);
    free(text.items);
    free(ends.items);
}

static void posix_references_select_the_lines_that_glibc_does(void **state) {
    (void)state;
    check_dialect(DIALECT_EXTENDED);
}

static void perl_references_lose_no_line_to_the_closer_automaton(void **state) {
    (void)state;
    check_dialect(DIALECT_PERL);
}

struct test_group reference_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(posix_references_select_the_lines_that_glibc_does),
        cmocka_unit_test(perl_references_lose_no_line_to_the_closer_automaton),
    };
    return (struct test_group){"references", tests, COUNT_OF(tests)};
}
