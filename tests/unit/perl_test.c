// Perl patterns in our automata, against PCRE2's interpreter: lookarounds, atomic groups, and the
// match that Perl prefers.
#include "support.h"

#include "match/matcher.h"

#ifdef HAVE_PCRE2

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#define PERL_SEEDS 2500

struct perl_case {
    struct example example;
    struct plan plan;
    struct matcher matcher;
    pcre2_code *code;
    pcre2_match_data *data;
};

struct drawing {
    struct random random;
    struct buffer source;
    bool is_in_lookaround;
};

static void draw_alternatives(struct drawing *drawing, unsigned depth);

static void add(struct drawing *drawing, const char *text) {
    buffer_add(&drawing->source, bytes_of(text));
}

static void draw_character(struct drawing *drawing) {
    static const char *const atoms[] = {"a",    "a",    "a",   "b", "b", "c",  ".",
                                        "[ab]", "[^a]", "\\w", " ", "é", "\\s"};
    add(drawing, RANDOM_ITEM(&drawing->random, atoms));
}

static void draw_lookaround(struct drawing *drawing, unsigned depth) {
    static const char *const openings[] = {"(?=", "(?!", "(?<=", "(?<!"};
    const size_t kind = random_below(&drawing->random, COUNT_OF(openings));
    const bool was_in_lookaround = drawing->is_in_lookaround;
    drawing->is_in_lookaround = true;
    add(drawing, openings[kind]);
    if (kind < 2) {
        draw_alternatives(drawing, depth);
    }
    // Each branch of a lookbehind must have one length.
    for (size_t left = kind < 2 ? 0 : 1 + random_below(&drawing->random, 4); left > 0; left--) {
        const size_t roll = random_below(&drawing->random, 12);
        if (roll < 2 && depth > 0) {
            draw_lookaround(drawing, depth - 1);
        } else if (roll < 5) {
            add(drawing, roll == 2 ? "|" : roll == 3 ? "\\b" : "^");
        } else {
            draw_character(drawing);
        }
    }
    add(drawing, ")");
    drawing->is_in_lookaround = was_in_lookaround;
}

static void draw_piece(struct drawing *drawing, unsigned depth) {
    static const char *const anchors[] = {"^", "$", "\\b", "\\B", "\\Z", "\\z", "\\A"};
    static const char *const repeats[] = {"*", "*", "+", "?", "{2}", "{1,3}", "{0,2}", "{2,}"};
    static const char *const manners[] = {"", "", "", "?", "+"};
    struct random *random = &drawing->random;
    const size_t roll = random_below(random, 24);
    if (roll < 2) {
        const bool moves_start = roll == 0 && !drawing->is_in_lookaround;
        add(drawing, moves_start ? "\\K" : RANDOM_ITEM(random, anchors));
        return;
    }
    if (roll < 7 && depth > 0) {
        draw_lookaround(drawing, depth - 1);
        return;
    }
    if (roll < 13 && depth > 0) {
        add(drawing, roll < 9 ? "(?>" : "(?:");
        draw_alternatives(drawing, depth - 1);
        add(drawing, ")");
    } else {
        draw_character(drawing);
    }
    if (random_below(random, 5) < 2) {
        add(drawing, RANDOM_ITEM(random, repeats));
        add(drawing, RANDOM_ITEM(random, manners));
    }
}

static void draw_alternatives(struct drawing *drawing, unsigned depth) {
    for (;;) {
        const size_t pieces = (random_below(&drawing->random, 10) + 2) / 3;
        for (size_t i = 0; i < pieces; i++) {
            draw_piece(drawing, depth);
        }
        if (random_below(&drawing->random, 3) > 0) {
            return;
        }
        add(drawing, "|");
    }
}

static bool is_regular(const char *source, const struct syntax_options *options) {
    const struct bytes text = bytes_of(source);
    struct syntax_report report = {0};
    struct tree tree;
    tree_init(&tree, options->encoding);
    syntax_parse(&tree, (struct pattern_list){&text, 1}, options, &report);
    tree_free(&tree);
    syntax_report_free(&report);
    return !report.irregular.text;
}

static pcre2_code *compile_for_interpreter(const struct example *example) {
    const struct syntax_options *syntax = &example->options.syntax;
    const bool is_exact = example->options.goal == GOAL_EXACT;
    uint32_t flags = PCRE2_NO_AUTO_POSSESS | PCRE2_NO_START_OPTIMIZE | PCRE2_NO_DOTSTAR_ANCHOR;
    flags |= syntax->multiline ? PCRE2_MULTILINE : PCRE2_DOLLAR_ENDONLY;
    flags |= syntax->encoding == ENCODING_UTF8 ? PCRE2_UTF : 0;
    struct buffer text = {0};
    buffer_add(&text, bytes_of(is_exact ? "\\A(?:" : "(?:"));
    buffer_add(&text, buffer_bytes(&example->source));
    buffer_add(&text, bytes_of(is_exact ? ")\\z" : ")"));
    int status = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code *code = pcre2_compile(text.items, text.count, flags, &status, &offset, NULL);
    free(text.items);
    assert_non_null(code);
    return code;
}

// Returns false, and makes no case, if the pattern drawn is one that is left to PCRE2.
static bool case_init(struct perl_case *test, uint64_t seed, enum goal goal, int terminator) {
    struct drawing drawing = {.random = {seed}};
    struct pattern_options options = options_for(goal, terminator);
    options.syntax.dialect = DIALECT_PERL;
    options.syntax.encoding = seed % 3 == 0 ? ENCODING_UTF8 : ENCODING_BYTES;
    options.with_spans = terminator != NO_TERMINATOR;
    draw_piece(&drawing, 3);
    draw_alternatives(&drawing, 2);
    const bool is_usable = is_regular(buffer_string(&drawing.source), &options.syntax);
    if (is_usable) {
        example_init_with(&test->example, seed, buffer_string(&drawing.source), &options);
        plan_init(&test->plan, test->example.pattern,
                  &(struct tuning){.kernel = seed % 2 ? usable_kernel(seed / 2 % 60) : NULL,
                                   .simd = usable_simd(seed / 2),
                                   .lookahead = LOOKAHEAD_AUTO,
                                   .always_builds = seed % 8 > 0});
        matcher_init(&test->matcher, &test->plan, 64);
        test->code = compile_for_interpreter(&test->example);
        test->data = pcre2_match_data_create(1, NULL);
    }
    free(drawing.source.items);
    return is_usable;
}

static void case_free(struct perl_case *test) {
    pcre2_match_data_free(test->data);
    pcre2_code_free(test->code);
    matcher_free(&test->matcher);
    plan_free(&test->plan);
    example_free(&test->example);
}

static struct span interpret(struct perl_case *test, struct bytes text, size_t from) {
    // With its check of UTF-8, PCRE2 10.42 hides the character before a lookbehind from \b.
    const int status =
        pcre2_match(test->code, text.data, text.size, from, PCRE2_NO_UTF_CHECK, test->data, NULL);
    CHECK(&test->example, status >= PCRE2_ERROR_NOMATCH);
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(test->data);
    return status < 0 ? NO_MATCH : (struct span){offsets[0], offsets[1]};
}

static void add_text(struct perl_case *test, struct buffer *text) {
    static const char *const letters[] = {"a", "b", " ", "c", "a", "é", "\n"};
    struct random *random = &test->example.random;
    const bool is_line = test->example.options.terminator != NO_TERMINATOR;
    const size_t most_letters = is_line ? 5 + test->example.seed / 16 % 2 : COUNT_OF(letters);
    const size_t variety = 1 + random_below(random, most_letters);
    for (size_t left = random_below(random, is_line ? 11 : 7); left > 0; left--) {
        buffer_add(text, bytes_of(letters[random_below(random, variety)]));
    }
}

// Returns how many matches there are.
static size_t check_spans(struct perl_case *test, struct bytes line) {
    const struct bytes text = bytes_slice(line, 0, line.size - 1);
    const bool decodes = test->example.tree.encoding == ENCODING_UTF8;
    struct span_finder *finder = matcher_spans(&test->matcher);
    struct span got;
    size_t count = 0;
    span_finder_begin(finder, line, 0);
    for (size_t from = 0; from < text.size;) {
        const bool is_inside_character = decodes && utf8_is_continuation(text.data[from]);
        const struct span wanted =
            is_inside_character ? (struct span){from, from} : interpret(test, text, from);
        if (wanted.start == SIZE_MAX) {
            break;
        }
        if (wanted.start < wanted.end) {
            CHECK(&test->example, span_finder_next(finder, &got));
            CHECK(&test->example, got.start == wanted.start && got.end == wanted.end);
            count++;
        }
        from = MAX(wanted.end, wanted.start + 1);
    }
    CHECK(&test->example, !span_finder_next(finder, &got));
    return count;
}

// PCRE2's JIT then stands in for the automata.
static void use_up_work(struct perl_case *test) {
    matcher_expect(&test->matcher, 0);
    test->matcher.finder->lazy->stepper.work = plan_lazy_work(MIB);
    matcher_spans(&test->matcher)->starts->stepper.work = plan_lazy_work(MIB);
}

static void perl_patterns_give_the_interpreters_lines_and_spans(void **state) {
    (void)state;
    struct buffer text = {0};
    struct u32_list ends = {0};
    size_t with_lookarounds = 0;
    size_t spans = 0;
    for (uint64_t seed = 0; seed < PERL_SEEDS; seed++) {
        struct perl_case test;
        if (!case_init(&test, seed, GOAL_CONTAINS, '\n')) {
            continue;
        }
        with_lookarounds += nfa_has_items(test.example.pattern->nfa);
        for (text.count = 0; text.count < (seed % 4 == 1 ? 2500 : 400);) {
            add_text(&test, &text);
            buffer_add_byte(&text, '\n');
        }
        if (seed % 8 == 0) {
            use_up_work(&test);
        }
        const struct block block = {buffer_bytes(&text), bytes_are_ascii(buffer_bytes(&text))};
        struct span all = {0, text.count};
        matcher_find_lines(&test.matcher, block, &ends);
        matcher_prepare_spans(&test.matcher, block, &(struct spans){&all, 1, 1});
        for (size_t start = 0, end = 0; start < text.count; start = end + 1) {
            end = bytes_find(block.text, start, '\n');
            const struct bytes line = bytes_slice(block.text, start, end + 1);
            const bool matches =
                interpret(&test, bytes_slice(line, 0, end - start), 0).end != SIZE_MAX;
            CHECK(&test.example, u32_contains(u32_all(&ends), (uint32_t)end) == matches);
            CHECK(&test.example, matcher_test_line(&test.matcher, line) == matches);
            spans += check_spans(&test, line);
        }
        matcher_release_spans(&test.matcher);
        case_free(&test);
    }
    assert_true(with_lookarounds > 500 && spans > 50000);
    free(text.items);
    free(ends.items);
}

static bool is_member(struct perl_case *test, const struct prepared_dfa *prepared,
                      struct bytes text, size_t border) {
    struct stream *stream = &test->matcher.stream;
    struct speculator *speculator = matcher_speculator(&test->matcher, prepared);
    struct state_map map = {0};
    if (speculator) {
        speculate(speculator, bytes_from(text, border), 1000, &map);
    }
    stream_begin(stream, prepared, 0);
    stream_feed(stream, speculator, bytes_slice(text, 0, border), NULL);
    stream_feed(stream, speculator, bytes_from(text, border), &map);
    state_map_free(&map);
    return stream_accepts(stream);
}

static void perl_patterns_have_the_interpreters_members_at_every_border(void **state) {
    (void)state;
    struct buffer text = {0};
    size_t members = 0;
    for (uint64_t seed = 0; seed < PERL_SEEDS; seed++) {
        struct perl_case test;
        if (!case_init(&test, seed, seed % 5 < 3 ? GOAL_EXACT : GOAL_CONTAINS, NO_TERMINATOR)) {
            continue;
        }
        const struct prepared_dfa *prepared = plan_stream_dfa(&test.plan, 1, bytes_of(""));
        for (int round = 0; round < 30; round++) {
            text.count = 0;
            add_text(&test, &text);
            const bool wanted = interpret(&test, buffer_bytes(&text), 0).end != SIZE_MAX;
            for (size_t border = 0; border <= text.count; border++) {
                CHECK(&test.example, is_member(&test, round % 2 ? prepared : NULL,
                                               buffer_bytes(&text), border) == wanted);
            }
            members += wanted;
        }
        case_free(&test);
    }
    assert_true(members > 10000);
    free(text.items);
}

struct test_group perl_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(perl_patterns_give_the_interpreters_lines_and_spans),
        cmocka_unit_test(perl_patterns_have_the_interpreters_members_at_every_border),
    };
    return (struct test_group){"perl", tests, COUNT_OF(tests)};
}

#else

struct test_group perl_tests(void) {
    return (struct test_group){"perl", NULL, 0};
}

#endif
