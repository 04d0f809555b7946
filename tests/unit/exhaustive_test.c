// Every small pattern on every short text, against the definition of each operator.
//
// The patterns are trees of this file's own, spelled out for the parser. So unlike the naive
// matcher, the definitions share nothing with the program, not even its syntax tree.
#include "support.h"

#include "match/matcher.h"

#define MOST_OPERATIONS 5
#define LONGEST_LINE 4
#define LONGEST_STREAM 3

// A pattern is written in postfix: these letters stand for its operations.
#define LEAVES "ab~^$w" // a, b, [^a], ^, $ and \b
#define UNARY "*+?"
#define LOOKAROUNDS "=!<#" // (?=), (?!), (?<=) and (?<!)
#define BINARY ".|"

static const char characters[] = {'a', 'b', ' ', '\r'};

// For each start in a text, a bit for each end of a match.
struct matches {
    uint8_t ends[LONGEST_LINE + 1];
};

static bool is_letter_at(struct bytes text, size_t at) {
    return at < text.size && text.data[at] >= 'a';
}

// The bit for the end of the leaf's match, or zero. In a line, $ also holds before a last CR.
static unsigned match_leaf(char leaf, struct bytes text, size_t at, bool is_line) {
    const bool has_next = at < text.size;
    switch (leaf) {
    case '^':
        return (unsigned)(at == 0) << at;
    case '$':
        return (unsigned)(!has_next || (is_line && at + 1 == text.size && text.data[at] == '\r'))
               << at;
    case 'w':
        return (unsigned)(is_letter_at(text, at - 1) != is_letter_at(text, at)) << at;
    case '~':
        return (unsigned)(has_next && text.data[at] != 'a') << (at + 1);
    default:
        return (unsigned)(has_next && text.data[at] == (uint8_t)leaf) << (at + 1);
    }
}

static struct matches combine(char operation, struct matches left, struct matches right) {
    struct matches result = {0};
    for (size_t start = 0; start <= LONGEST_LINE; start++) {
        for (size_t middle = start; middle <= LONGEST_LINE && operation == '.'; middle++) {
            result.ends[start] |= left.ends[start] >> middle & 1 ? right.ends[middle] : 0;
        }
        result.ends[start] |= operation == '|' ? left.ends[start] | right.ends[start] : 0;
    }
    return result;
}

static struct matches repeat(char operation, struct matches once, size_t size) {
    struct matches result = once;
    for (size_t i = 0; i < LONGEST_LINE && operation != '?'; i++) {
        result = combine('|', result, combine('.', result, once));
    }
    for (size_t start = 0; start <= size && operation != '+'; start++) {
        result.ends[start] |= 1U << start;
    }
    return result;
}

static struct matches look_around(char operation, struct matches body, size_t size) {
    unsigned ends = 0;
    for (size_t start = 0; start <= size; start++) {
        ends |= body.ends[start];
    }
    const bool is_behind = operation == '<' || operation == '#';
    const bool is_negated = operation == '!' || operation == '#';
    struct matches result = {0};
    for (size_t at = 0; at <= size; at++) {
        const bool is_found = is_behind ? ends >> at & 1 : body.ends[at] != 0;
        result.ends[at] = (uint8_t)((unsigned)(is_found != is_negated) << at);
    }
    return result;
}

static struct matches define_matches(const char *postfix, struct bytes text, bool is_line) {
    struct matches stack[MOST_OPERATIONS + 1] = {0};
    struct matches *top = stack;
    for (const char *operation = postfix; *operation; operation++) {
        if (strchr(UNARY, *operation)) {
            *top = repeat(*operation, *top, text.size);
        } else if (strchr(LOOKAROUNDS, *operation)) {
            *top = look_around(*operation, *top, text.size);
        } else if (strchr(BINARY, *operation)) {
            top--;
            *top = combine(*operation, top[0], top[1]);
        } else {
            *++top = (struct matches){0};
            for (size_t at = 0; at <= text.size; at++) {
                top->ends[at] = match_leaf(*operation, text, at, is_line);
            }
        }
    }
    return *top;
}

// Spells the part that ends before `end` as an extended or a Perl pattern, and returns where it
// starts.
static const char *spell(const char *end, struct buffer *source) {
    const char operation = *--end;
    if (strchr(LEAVES, operation)) {
        const char letter[] = {operation, '\0'};
        buffer_printf(source, "%s", operation == '~' ? "[^a]" : operation == 'w' ? "\\b" : letter);
        return end;
    }
    struct buffer last = {0};
    end = spell(end, &last);
    if (strchr(UNARY, operation)) {
        buffer_printf(source, "(%s)%c", buffer_string(&last), operation);
    } else if (strchr(LOOKAROUNDS, operation)) {
        const bool is_behind = operation == '<' || operation == '#';
        const char sign = operation == '=' || operation == '<' ? '=' : '!';
        buffer_printf(source, "(?%s%c%s)", is_behind ? "<" : "", sign, buffer_string(&last));
    } else {
        buffer_printf(source, "(");
        end = spell(end, source);
        buffer_printf(source, "%s%s)", operation == '|' ? "|" : "", buffer_string(&last));
    }
    free(last.items);
    return end;
}

// Every text up to a length, each as a line.
static struct buffer all_lines(size_t longest) {
    struct buffer lines = {0};
    for (size_t length = 0, count = 1; length <= longest; length++, count *= sizeof characters) {
        for (size_t number = 0; number < count; number++) {
            for (size_t i = 0, digits = number; i < length; i++, digits /= sizeof characters) {
                buffer_add_byte(&lines, characters[digits % sizeof characters]);
            }
            buffer_add_byte(&lines, '\n');
        }
    }
    return lines;
}

static void check_spans(struct example *example, struct matcher *matcher, struct bytes line,
                        struct matches wanted) {
    struct span_finder *finder = matcher_spans(matcher);
    struct span match;
    span_finder_begin(finder, line, 0);
    for (size_t start = 0; start < line.size; start++) {
        const size_t end = 31 - __builtin_clz(wanted.ends[start] | 1U);
        if (end > start) {
            CHECK(example,
                  span_finder_next(finder, &match) && match.start == start && match.end == end);
            start = end - 1;
        }
    }
    CHECK(example, !span_finder_next(finder, &match));
}

// The lazy DFA takes each line alone. All together they go through a filter, or through a kernel.
static void check_lines(struct example *example, const char *postfix, struct bytes lines) {
    const uint64_t turn = example->seed;
    struct plan plan;
    struct matcher matcher;
    struct u32_list hits = {0};
    plan_init(&plan, example->pattern,
              &(struct tuning){.kernel = turn % 2 ? usable_kernel(turn / 2 % 60) : NULL,
                               .simd = usable_simd(turn / 2),
                               .always_builds = true});
    matcher_init(&matcher, &plan, 1);
    matcher_find_lines(&matcher, (struct block){lines, true}, &hits);
    for (size_t start = 0, end = 0; start < lines.size; start = end + 1) {
        end = bytes_find(lines, start, '\n');
        const struct bytes line = bytes_slice(lines, start, end + 1);
        const struct matches wanted = define_matches(postfix, bytes_slice(lines, start, end), true);
        const bool matches = memcmp(&wanted, &(struct matches){0}, sizeof wanted) != 0;
        CHECK(example, u32_contains(u32_all(&hits), end) == matches);
        CHECK(example, matcher_test_line(&matcher, line) == matches);
        if (example->options.with_spans) {
            check_spans(example, &matcher, line, wanted);
        }
    }
    free(hits.items);
    matcher_free(&matcher);
    plan_free(&plan);
}

// Each text is cut in two at every place, and the second chunk is matched speculatively.
static void check_membership(struct example *example, const char *postfix, struct bytes lines) {
    struct plan plan;
    struct matcher matcher;
    struct state_map map = {0};
    plan_init(&plan, example->pattern,
              &(struct tuning){
                  .simd = simd_detect(), .lookahead = example->seed % 2, .always_builds = true});
    matcher_init(&matcher, &plan, 1);
    const struct prepared_dfa *prepared = plan_stream_dfa(&plan, 1, bytes_of(""));
    struct speculator *speculator = matcher_speculator(&matcher, prepared);
    CHECK(example, speculator != NULL);
    while (lines.size > 0) {
        const struct bytes text = bytes_take_line(&lines);
        const bool is_member = define_matches(postfix, text, false).ends[0] >> text.size & 1;
        for (size_t border = 0; border <= text.size; border++) {
            speculate(speculator, bytes_from(text, border), 1000, &map);
            stream_begin(&matcher.stream, prepared, 0);
            stream_feed(&matcher.stream, speculator, bytes_slice(text, 0, border), NULL);
            stream_feed(&matcher.stream, speculator, bytes_from(text, border), &map);
            CHECK(example, stream_accepts(&matcher.stream) == is_member);
        }
    }
    state_map_free(&map);
    matcher_free(&matcher);
    plan_free(&plan);
}

struct enumeration {
    void (*check)(struct example *example, const char *postfix, struct bytes lines);
    struct pattern_options options;
    const char *operations;
    size_t most_operations;
    struct buffer lines;
    char postfix[MOST_OPERATIONS + 1];
    uint64_t count; // of the patterns so far
};

// Whether a Perl pattern has a lookaround, and PCRE2 takes it: a lookbehind must have one length.
static bool is_new_and_valid(const struct enumeration *all, const struct buffer *source) {
    struct backtracker *compiled =
        strpbrk(all->postfix, LOOKAROUNDS)
            ? pcre_compile_one(buffer_bytes(source), &all->options.syntax)
            : NULL;
    if (compiled) {
        compiled->methods->free(compiled);
    }
    return compiled != NULL;
}

static void check_pattern(struct enumeration *all, size_t length) {
    struct buffer source = {0};
    struct example example;
    spell(all->postfix + length, &source);
    if (all->options.syntax.dialect != DIALECT_PERL || is_new_and_valid(all, &source)) {
        example_init_with(&example, all->count++, buffer_string(&source), &all->options);
        all->check(&example, all->postfix, buffer_bytes(&all->lines));
        example_free(&example);
    }
    free(source.items);
}

// Checks every pattern that starts with the first `length` operations, which leave so many
// operands.
static void enumerate(struct enumeration *all, size_t length, size_t operands) {
    all->postfix[length] = '\0';
    if (operands == 1) {
        check_pattern(all, length);
    }
    for (const char *next = all->operations; *next && length < all->most_operations; next++) {
        const size_t taken =
            (strchr(UNARY LOOKAROUNDS, *next) ? 1 : 0) + (strchr(BINARY, *next) ? 2 : 0);
        if (taken <= operands) {
            all->postfix[length] = *next;
            enumerate(all, length + 1, operands - taken + 1);
        }
    }
}

static void check_all_patterns(struct enumeration all) {
    all.operations = LEAVES UNARY BINARY;
    all.most_operations = MOST_OPERATIONS;
    enumerate(&all, 0, 0);
    // By the number of operations: 6 + 18 + 126 + 810 + 6102.
    assert_int_equal(all.count, 7062);
    free(all.lines.items);
}

static void all_small_patterns_find_their_lines_and_spans(void **state) {
    (void)state;
    struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    options.syntax.crlf = true;
    options.with_spans = true;
    check_all_patterns((struct enumeration){
        .check = check_lines, .options = options, .lines = all_lines(LONGEST_LINE)});
}

static void all_small_patterns_know_their_members_at_every_border(void **state) {
    (void)state;
    check_all_patterns((struct enumeration){.check = check_membership,
                                            .options = options_for(GOAL_EXACT, NO_TERMINATOR),
                                            .lines = all_lines(LONGEST_STREAM)});
}

// Fewer leaves keep the patterns few enough.
static void check_all_lookarounds(struct enumeration all) {
#ifndef HAVE_PCRE2
    skip();
#endif
    all.options.syntax.dialect = DIALECT_PERL;
    all.operations = "a~$*" LOOKAROUNDS BINARY;
    all.most_operations = MOST_OPERATIONS;
    enumerate(&all, 0, 0);
    assert_true(all.count > 3000);
    free(all.lines.items);
}

static void all_small_lookarounds_find_their_lines(void **state) {
    (void)state;
    struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    options.syntax.crlf = true;
    check_all_lookarounds((struct enumeration){
        .check = check_lines, .options = options, .lines = all_lines(LONGEST_LINE)});
}

static void all_small_lookarounds_know_their_members_at_every_border(void **state) {
    (void)state;
    check_all_lookarounds((struct enumeration){.check = check_membership,
                                               .options = options_for(GOAL_EXACT, NO_TERMINATOR),
                                               .lines = all_lines(LONGEST_STREAM)});
}

struct test_group exhaustive_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_small_patterns_find_their_lines_and_spans),
        cmocka_unit_test(all_small_patterns_know_their_members_at_every_border),
        cmocka_unit_test(all_small_lookarounds_find_their_lines),
        cmocka_unit_test(all_small_lookarounds_know_their_members_at_every_border),
    };
    return (struct test_group){"exhaustive", tests, COUNT_OF(tests)};
}
