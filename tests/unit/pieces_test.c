// The matches of a line that comes in pieces are those of the whole line. So are those of a file
// under --multiline.
#include "support.h"

#include "match/matcher.h"
#include "match/spans/span_stream.h"

#define SEEDS 250

struct collector {
    struct span_receiver receiver;
    bool takes_empty;
    struct spans matches;
    uint64_t passed;
};

static bool collect(struct span_receiver *receiver, const struct line_part *part,
                    const struct piece_match *match) {
    const struct span span = match->span;
    struct collector *collector = (struct collector *)receiver;
    if (span.start == span.end && !collector->takes_empty) {
        return true;
    }
    assert_true(part->offset + span.start >= collector->passed && span.end <= part->text.size);
    VECTOR_PUSH(&collector->matches,
                ((struct span){part->offset + span.start, part->offset + span.end}));
    return true;
}

static void pass(struct span_receiver *receiver, const struct line_part *part, size_t end) {
    struct collector *collector = (struct collector *)receiver;
    assert_true(part->offset <= collector->passed && part->offset + end >= collector->passed);
    collector->passed = part->offset + end;
}

// Each piece is in memory of its own, which is freed once the stream has had it.
static void add_in_pieces(struct example *example, struct matcher *matcher,
                          struct span_stream *stream, struct bytes line) {
    static const size_t sizes[] = {1, 7, 40, 300, 5000, 9000};
    struct span_guess guess = {0};
    const size_t most = RANDOM_ITEM(&example->random, sizes);
    while (line.size > 0) {
        const size_t wanted = most - random_below(&example->random, (most + 7) / 8);
        const size_t size = MIN(wanted, line.size);
        const struct line_piece piece = {{memcpy(allocate(size, 1), line.data, size), size},
                                         size == line.size};
        span_guess_make(&guess, matcher_pieces(matcher), piece);
        span_stream_add(stream, matcher_pieces(matcher), piece,
                        random_below(&example->random, 4) ? &guess : NULL);
        free((void *)piece.text.data);
        line = bytes_from(line, size);
    }
    free(guess.matches.items);
}

// As span_finder_next, but under --multiline every empty match counts. *at starts at zero.
static bool next_in_whole(struct example *example, struct span_finder *finder, size_t *at,
                          struct span *match) {
    if (!pattern_is_multiline(example->pattern)) {
        return span_finder_next(finder, match);
    }
    while (example->options.syntax.encoding == ENCODING_UTF8 &&
           utf8_is_inside_character(finder->line, *at)) {
        ++*at;
    }
    const struct span found = *at < finder->line.size ? span_finder_find(finder, *at) : NO_MATCH;
    if (found.start == SIZE_MAX) {
        return false;
    }
    if (example->options.syntax.dialect != DIALECT_PERL && finder->line.size < 100) {
        const struct bytes text = bytes_slice(finder->line, 0, finder->line.size - 1);
        CHECK(example, naive_longest(example, text, found.start) == found.end);
    }
    *at = offset_after(found);
    *match = (struct span){finder->base + found.start, finder->base + found.end};
    return true;
}

// Returns how many matches the line has.
static size_t check_line(struct example *example, struct matcher *matcher, struct bytes line,
                         size_t bom_size) {
    struct collector got = {.receiver = {collect, pass},
                            .takes_empty = pattern_is_multiline(example->pattern)};
    struct span_stream stream = {0};
    span_stream_begin(&stream, &got.receiver, bom_size);
    add_in_pieces(example, matcher, &stream, line);
    CHECK(example, got.passed == line.size);
    struct span_finder *finder = matcher_spans(matcher);
    size_t count = 0;
    size_t at = 0;
    span_finder_begin(finder, line, bom_size);
    for (struct span wanted; next_in_whole(example, finder, &at, &wanted); count++) {
        CHECK(example, count < got.matches.count &&
                           memcmp(&got.matches.items[count], &wanted, sizeof wanted) == 0);
    }
    CHECK(example, count == got.matches.count);
    free(got.matches.items);
    free(stream.kept.items);
    return count;
}

// Some lines are mostly dashes, so that a prefilter pays.
static size_t check_example(struct example *example) {
    struct plan plan;
    struct matcher matcher;
    struct buffer text = {0};
    struct buffer line = {0};
    const bool is_multiline = pattern_is_multiline(example->pattern);
    size_t matches = 0;
    plan_init(&plan, example->pattern,
              &(struct tuning){.simd = usable_simd(example->seed), .always_builds = true});
    matcher_init(&matcher, &plan, 1);
    for (size_t round = 0; round < 3 && (is_multiline || span_reach_of(&plan)->is_known); round++) {
        const size_t bom_size = random_below(&example->random, 4) == 0 ? 3 : 0;
        line.count = 0;
        buffer_add(&line, (struct bytes){(const uint8_t *)"\xef\xbb\xbf", bom_size});
        for (size_t part = 0; part < (round == 0 ? 16 : 1); part++) {
            example_text(example, random_below(&example->random, round == 0 ? 12 : 400),
                         is_multiline ? 6 : 0, &text);
            buffer_printf(&line, "%.*s", (int)text.count, (const char *)buffer_bytes(&text).data);
            for (size_t left = round == 0 ? random_below(&example->random, 1400) : 0; left > 0;
                 left--) {
                buffer_add_byte(&line, '-');
            }
        }
        buffer_add_byte(&line, is_multiline ? END_MARKER : '\n');
        matches += check_line(example, &matcher, buffer_bytes(&line), bom_size);
    }
    free(text.items);
    free(line.items);
    matcher_free(&matcher);
    plan_free(&plan);
    example_free(example);
    return matches;
}

static void pieces_have_the_posix_matches_of_their_line(void **state) {
    (void)state;
    size_t matches = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct example example;
        example_init(&example, seed, GOAL_CONTAINS, '\n');
        matches += check_example(&example);
    }
    assert_true(matches > 10000);
}

static void pieces_have_the_posix_matches_of_their_file(void **state) {
    (void)state;
    size_t matches = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct example drawn;
        struct example example;
        example_init(&drawn, seed, GOAL_CONTAINS, NO_TERMINATOR);
        drawn.options.with_spans = true;
        drawn.options.splitting = seed % 5 == 0 ? SPLIT_ALWAYS : SPLIT_IF_NEEDED;
        example_init_with(&example, seed, buffer_string(&drawn.source), &drawn.options);
        example_free(&drawn);
        matches += check_example(&example);
    }
    assert_true(matches > 10000);
}

static void check_perl_examples(int terminator) {
#ifndef HAVE_PCRE2
    skip();
#endif
    static const char *const fronts[] = {"",    "a", "ab",   "(?<=ab)",   "(?<!a)b",
                                         "\\b", "^", "a\\K", "(?<=^a|b)", "(?=.*c)b"};
    static const char *const middles[] = {"",           "b*", ".*?",       "[^ ]+", "-{0,9}",
                                          "(?:a|ab)++", "é?", ".{0,3}\\K", "\\w*?"};
    static const char *const across_lines[] = {
        "", "", "(?s:.*?)", ".*\\n.*", "\\s+", "\\Z", "(?s:.{2,40}?)", "(?:[^c]{0,5}c?){1,4}"};
    static const char *const backs[] = {"",  "a",   "c",       "(?=ba)", "(?!b+a)",
                                        "$", "\\b", "(?=-*b)", "(?<!ba)"};
    size_t matches = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct random random = {seed};
        struct pattern_options options = options_for(GOAL_CONTAINS, terminator);
        struct buffer source = {0};
        struct example example;
        options.syntax.dialect = DIALECT_PERL;
        options.syntax.encoding = seed % 2 ? ENCODING_UTF8 : ENCODING_BYTES;
        options.syntax.crlf = seed % 4 < 2;
        options.with_spans = true;
        options.splitting = seed % 5 == 0 ? SPLIT_ALWAYS : SPLIT_IF_NEEDED;
        buffer_printf(&source, "%s", RANDOM_ITEM(&random, fronts));
        buffer_printf(&source, "%s", RANDOM_ITEM(&random, middles));
        if (terminator == NO_TERMINATOR) {
            buffer_printf(&source, "%s", RANDOM_ITEM(&random, across_lines));
        }
        buffer_printf(&source, "%s", RANDOM_ITEM(&random, backs));
        example_init_with(&example, seed, buffer_string(&source), &options);
        matches += check_example(&example);
        free(source.items);
    }
    assert_true(matches > 5000);
}

static void pieces_have_the_perl_matches_of_their_line(void **state) {
    (void)state;
    check_perl_examples('\n');
}

static void pieces_have_the_perl_matches_of_their_file(void **state) {
    (void)state;
    check_perl_examples(NO_TERMINATOR);
}

struct test_group piece_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(pieces_have_the_posix_matches_of_their_line),
        cmocka_unit_test(pieces_have_the_perl_matches_of_their_line),
        cmocka_unit_test(pieces_have_the_posix_matches_of_their_file),
        cmocka_unit_test(pieces_have_the_perl_matches_of_their_file),
    };
    return (struct test_group){"pieces", tests, COUNT_OF(tests)};
}
