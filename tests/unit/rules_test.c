// Random rule sets, against each of their rules compiled alone.
#include "support.h"

#include "search/rule_search.h"

#define MOST_RULES 90

// The kinds of rule that real sets have, each of which takes other paths.
enum family {
    FAMILY_REGEX,
    FAMILY_WORD,
    FAMILY_TEMPLATE,
    FAMILY_ADDRESS,
    FAMILY_COUNT
};

struct compiled {
    struct plan plan;
    struct matcher matcher;
};

struct set_example {
    struct random random;
    struct pattern_options options;
    size_t count;
    struct example rules[MOST_RULES];
    struct compiled alone[MOST_RULES];
    struct pattern *pattern;
    struct compiled together;
    struct buffer text;
};

// How many sets have taken each path.
struct paths_taken {
    size_t strides;
    size_t gaps;
    size_t squeezing;
    size_t bitmaps;
    size_t shared_dfas;
    size_t automata;
    size_t lone_rules;
    size_t leaders;
};

static void add_letters(struct random *random, size_t count, bool is_ascii, struct buffer *rule) {
    static const char *const letters[] = {"a", "b", "c", "s", "k", "e", "T",
                                          " ", "-", "7", "é", "я", "€"};
    for (size_t i = 0; i < count; i++) {
        buffer_printf(rule, "%s",
                      letters[random_below(random, COUNT_OF(letters) - (is_ascii ? 3 : 0))]);
    }
}

static void add_regex(struct set_example *set, unsigned depth, struct buffer *rule);

static void add_piece(struct set_example *set, unsigned depth, struct buffer *rule) {
    static const char *const atoms[] = {"a",     "b",   "s",   ".",     "[ab]", "[^a]", "é",
                                        "[é€b]", "\\w", "\\W", "[0-9]", "[Kk]", "\r"};
    static const char *const posix_anchors[] = {"^", "$", "\\b", "\\B", "\\<", "\\>", "\\`"};
    static const char *const perl_anchors[] = {"^", "$", "\\b", "\\B", "\\z", "(?i)", "(?U)"};
    static const char *const repeats[] = {"*", "+", "?", "?", "{2}", "{1,3}", "{0,9}", "{3,}"};
    struct random *random = &set->random;
    const bool is_perl = set->options.syntax.dialect == DIALECT_PERL;
    const size_t roll = random_below(random, 20);
    if (roll < 1) {
        buffer_printf(rule, "%s",
                      is_perl ? RANDOM_ITEM(random, perl_anchors)
                              : RANDOM_ITEM(random, posix_anchors));
        return;
    }
    if (roll < 5 && depth > 0) {
        buffer_add_byte(rule, '(');
        add_regex(set, depth - 1, rule);
        buffer_add_byte(rule, ')');
    } else if (roll < 12) {
        add_letters(random, 1 + random_below(random, 7), roll < 11, rule);
    } else {
        buffer_printf(rule, "%s", RANDOM_ITEM(random, atoms));
    }
    if (random_below(random, 3) == 0) {
        buffer_printf(rule, "%s%s", RANDOM_ITEM(random, repeats),
                      is_perl && roll % 3 == 0 ? "?" : "");
    }
}

static void add_regex(struct set_example *set, unsigned depth, struct buffer *rule) {
    do {
        for (size_t left = 1 + random_below(&set->random, 4); left > 0; left--) {
            add_piece(set, depth, rule);
        }
        buffer_add_byte(rule, '|');
    } while (random_below(&set->random, 5) == 0);
    rule->count--;
}

// A rule that needs a backtracker, a tree in bytes, or another parse for its spans.
static void add_odd_rule(struct set_example *set, struct buffer *rule) {
    static const char *const posix[] = {"(a)\\1",  "(b.)c\\1", "\xc3", "abc\xa9",
                                        "\\<\xe9", "^*s",      ""};
    static const char *const perl[] = {"(a)\\1", "(?<=ab)c+", "abcs(?!k)", "abc\\Ks",
                                       "a++b",   "\\Gb",      "sake\\Z",   ""};
    const bool is_perl = set->options.syntax.dialect == DIALECT_PERL;
    buffer_printf(rule, "%s",
                  is_perl ? RANDOM_ITEM(&set->random, perl) : RANDOM_ITEM(&set->random, posix));
}

static void add_rule(struct set_example *set, enum family family, size_t length,
                     struct buffer *rule) {
    struct random *random = &set->random;
    if (random_below(random, 80) == 0 && !set->options.syntax.multiline) {
        add_odd_rule(set, rule);
    } else if (random_below(random, 80) == 0) {
        // A program gives up on a loop that can be empty, and on a large repeat.
        add_letters(random, 8, true, rule);
        buffer_printf(rule, "%s", length % 2 ? "(a*b*)*e" : "(ab|c){0,500}e");
    } else if (family == FAMILY_REGEX || random_below(random, 60) == 0) {
        add_regex(set, 2, rule);
    } else if (family == FAMILY_WORD) {
        add_letters(random, length + random_below(random, 4), length % 3 > 0, rule);
    } else if (family == FAMILY_TEMPLATE) {
        for (size_t left = 2 + random_below(random, 3); left > 0; left--) {
            add_letters(random, 1 + random_below(random, length), true, rule);
            buffer_printf(rule, "%s", left > 1 ? ".*" : "");
        }
    } else {
        for (size_t part = 0; part < 4; part++) {
            buffer_printf(rule, part > 0 ? ".%zu" : "%zu", random_below(random, 256));
        }
    }
}

static void compiled_init(struct compiled *compiled, const struct pattern *pattern,
                          const struct tuning *tuning) {
    plan_init(&compiled->plan, pattern, tuning);
    matcher_init(&compiled->matcher, &compiled->plan, 1);
}

static void compiled_free(struct compiled *compiled) {
    matcher_free(&compiled->matcher);
    plan_free(&compiled->plan);
}

// Lines of noise, and of text that one or two rules nearly match.
static void make_text(struct set_example *set, size_t lines) {
    struct buffer piece = {0};
    for (size_t line = 0; line < lines; line++) {
        for (size_t left = random_below(&set->random, 4); left > 0; left--) {
            struct example *rule = &set->rules[random_below(&set->random, set->count)];
            if (random_below(&set->random, 2)) {
                example_near_match(rule, 4, &piece);
            } else {
                example_text(rule, random_below(&set->random, 12), 0, &piece);
            }
            buffer_add(&set->text, buffer_bytes(&piece));
        }
        buffer_add_byte(&set->text, '\n');
    }
    free(piece.items);
}

static void choose_options(struct set_example *set, int terminator) {
    struct random *random = &set->random;
    struct syntax_options *syntax = &set->options.syntax;
    set->options = options_for(GOAL_CONTAINS, terminator);
    set->options.with_spans = terminator != NO_TERMINATOR;
#ifdef HAVE_PCRE2
    syntax->dialect = random_below(random, 3) == 0 ? DIALECT_PERL : DIALECT_EXTENDED;
#endif
    syntax->encoding = random_below(random, 3) ? ENCODING_UTF8 : ENCODING_BYTES;
    syntax->crlf = random_below(random, 2);
    syntax->ignore_case = random_below(random, 5) == 0;
    syntax->whole_words = random_below(random, 8) == 0;
    syntax->whole_lines = random_below(random, 12) == 0;
}

// The caller frees the set. Membership refuses some Perl anchors, so there it has POSIX rules only.
static struct set_example *set_example_new(uint64_t seed, int terminator, enum rule_naming naming) {
    struct set_example *set = NEW(struct set_example);
    set->random.state = seed;
    choose_options(set, terminator);
    if (terminator == NO_TERMINATOR) {
        set->options.syntax.dialect = DIALECT_EXTENDED;
    }
    const enum family family = (enum family)random_below(&set->random, FAMILY_COUNT);
    const size_t length = 2 + random_below(&set->random, 16);
    const struct tuning tuning = {.simd = usable_simd(seed), .always_builds = seed % 4 == 0};
    // Grams with gaps pay only for many addresses.
    const size_t least = family == FAMILY_ADDRESS ? MOST_RULES / 2 : 1;
    set->count =
        least +
        random_below(&set->random, (family == FAMILY_REGEX ? MOST_RULES / 3 : MOST_RULES) - least);
    struct bytes texts[MOST_RULES];
    struct buffer rule = {0};
    for (size_t i = 0; i < set->count; i++) {
        rule.count = 0;
        add_rule(set, family, length, &rule);
        example_init_with(&set->rules[i], seed * MOST_RULES + i, buffer_string(&rule),
                          &set->options);
        compiled_init(&set->alone[i], set->rules[i].pattern, &(struct tuning){0});
        texts[i] = buffer_bytes(&set->rules[i].source);
    }
    free(rule.items);
    struct compile_report report = {0};
    set->options.splitting = SPLIT_ALWAYS;
    set->options.naming = naming;
    set->pattern =
        pattern_compile((struct pattern_list){texts, set->count}, &set->options, &report);
    compile_report_free(&report);
    assert_non_null(set->pattern);
    compiled_init(&set->together, set->pattern, &tuning);
    matcher_expect(&set->together.matcher, seed % 5 == 0 ? 0 : 4 * MIB);
    return set;
}

static void note_paths(const struct rule_scratch *scratch, struct paths_taken *taken) {
    const struct split *split = scratch->split;
    for (size_t i = 0; i < split->index.pass_count; i++) {
        const struct pass *pass = &split->index.passes[i];
        taken->strides += pass->grams.shape.stride > 1;
        taken->gaps += (pass->grams.shape.places & (pass->grams.shape.places + 1)) != 0;
        taken->squeezing += pass->reads_squeezed;
        taken->bitmaps += pass->has_few_bytes;
    }
    taken->shared_dfas += split->group_count > 0 && split->groups[0]->dfa;
    taken->automata += scratch->own_runs != NULL;
    taken->leaders += scratch->leader != NULL;
    taken->lone_rules += scratch->lones != NULL;
}

static void set_example_free(struct set_example *set) {
    compiled_free(&set->together);
    pattern_free(set->pattern);
    for (size_t i = 0; i < set->count; i++) {
        compiled_free(&set->alone[i]);
        example_free(&set->rules[i]);
    }
    free(set->text.items);
    free(set);
}

// The text in memory of its exact size, for AddressSanitizer's sake.
static struct block block_of(struct buffer *text) {
    text->items = reallocate(text->items, text->count, 1);
    text->capacity = text->count;
    return (struct block){buffer_bytes(text), bytes_are_ascii(buffer_bytes(text))};
}

// Takes the line's rules off the front of `found`. Returns whether the line matches.
static bool check_rules_of_line(struct set_example *set, struct bytes line, size_t end,
                                struct rule_matches *found) {
    const enum rule_naming naming = set->options.naming;
    const struct u32_view again = matcher_name_line(&set->together.matcher, line);
    size_t named = 0;
    for (uint32_t rule = 0; rule < set->count && (named == 0 || naming == NAME_EVERY_RULE);
         rule++) {
        const bool matches = matcher_test_line(&set->alone[rule].matcher, line);
        const bool is_named =
            found->count > 0 && found->items->line_end == end && found->items->rule == rule;
        CHECK(&set->rules[rule], matches == is_named);
        CHECK(&set->rules[rule], matches == u32_contains(again, rule));
        if (is_named) {
            *found = (struct rule_matches){.items = found->items + 1, .count = found->count - 1};
            named++;
        }
    }
    CHECK(&set->rules[0], again.count == named);
    return named > 0;
}

static void a_set_finds_the_lines_and_the_names_of_its_rules(void **state) {
    (void)state;
    struct paths_taken taken = {0};
    struct u32_list ends = {0};
    struct u32_list named_ends = {0};
    struct rule_matches matches = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct set_example *set =
            set_example_new(seed, '\n', seed % 3 ? NAME_EVERY_RULE : NAME_FIRST_RULE);
        struct matcher *matcher = &set->together.matcher;
        make_text(set, seed % 16 == 0 ? 700 : 60);
        const struct block block = block_of(&set->text);
        for (size_t run = 0; run <= seed % 2; run++) { // a second run may have a leader
            assert_int_equal(matcher_find_lines(matcher, block, &ends), block.text.size);
        }
        assert_int_equal(matcher_name_lines(matcher, block, &named_ends, &matches),
                         block.text.size);
        struct rule_matches left = matches;
        for (size_t start = 0, end = 0; start < block.text.size; start = end + 1) {
            end = bytes_find(block.text, start, '\n');
            const struct bytes line = bytes_slice(block.text, start, end + 1);
            const bool is_match = check_rules_of_line(set, line, end, &left);
            CHECK(&set->rules[0], u32_contains(u32_all(&ends), (uint32_t)end) == is_match);
            CHECK(&set->rules[0], u32_contains(u32_all(&named_ends), (uint32_t)end) == is_match);
            CHECK(&set->rules[0], matcher_test_line(matcher, line) == is_match);
        }
        CHECK(&set->rules[0], left.count == 0);
        note_paths(&matcher->rules->scratch, &taken);
        set_example_free(set);
    }
    assert_true(taken.strides > 20 && taken.gaps > 10 && taken.squeezing > 20 &&
                taken.bitmaps > 10);
    assert_true(taken.shared_dfas > 10 && taken.automata > 10 && taken.lone_rules > 10 &&
                taken.leaders > 10);
    free(ends.items);
    free(named_ends.items);
    free(matches.items);
}

// Of the rules' own first matches from an offset on, the one that the set must find.
static struct span best_alone(struct set_example *set, size_t from, uint32_t *rule) {
    const bool is_perl = set->options.syntax.dialect == DIALECT_PERL;
    struct span best = NO_MATCH;
    size_t best_origin = NO_MATCH.start;
    for (uint32_t i = 0; i < set->count; i++) {
        struct matcher *alone = &set->alone[i].matcher;
        const struct span match = span_finder_find(matcher_spans(alone), from);
        const size_t origin =
            is_perl && match.start != NO_MATCH.start ? alone->spans->origin : match.start;
        if (origin < best_origin || (!is_perl && origin == best_origin && match.end > best.end)) {
            best = match;
            best_origin = origin;
            *rule = i;
        }
    }
    return best;
}

// Whether PCRE2 has reached its limit for a rule. The line then has no right answer.
static bool take_errors(struct set_example *set) {
    bool any = false;
    for (size_t i = 0; i < set->count; i++) {
        any |= matcher_take_error(&set->alone[i].matcher) != NULL;
    }
    return any;
}

// Returns how many matches the line has.
static size_t check_spans_of_line(struct set_example *set, struct bytes line) {
    struct span_finder *finder = matcher_spans(&set->together.matcher);
    span_finder_begin(finder, line, 0);
    for (size_t i = 0; i < set->count; i++) {
        span_finder_begin(matcher_spans(&set->alone[i].matcher), line, 0);
    }
    size_t count = 0;
    struct span found;
    for (size_t from = 0; from + 1 < line.size;) {
        uint32_t rule = 0;
        const struct span wanted = best_alone(set, from, &rule);
        if (take_errors(set)) {
            return count;
        }
        if (wanted.start == NO_MATCH.start) {
            break;
        }
        if (wanted.start < wanted.end) {
            CHECK(&set->rules[rule], span_finder_next(finder, &found));
            CHECK(&set->rules[rule], found.start == wanted.start && found.end == wanted.end);
            CHECK(&set->rules[rule], span_finder_rule(finder) == rule);
            count++;
        }
        from = MAX(wanted.end, wanted.start + 1);
    }
    CHECK(&set->rules[0], !span_finder_next(finder, &found));
    return count;
}

static void a_set_finds_the_spans_of_its_rules(void **state) {
    (void)state;
    size_t spans = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct set_example *set = set_example_new(seed, '\n', NAME_NO_RULE);
        make_text(set, 30);
        const struct bytes text = block_of(&set->text).text;
        for (size_t start = 0, end = 0; start < text.size; start = end + 1) {
            end = bytes_find(text, start, '\n');
            spans += check_spans_of_line(set, bytes_slice(text, start, end + 1));
            matcher_take_error(&set->together.matcher);
        }
        set_example_free(set);
    }
    assert_true(spans > 5000);
}

static bool stream_matches(struct matcher *matcher, struct bytes text) {
    stream_begin(&matcher->stream, NULL, 0);
    stream_feed(&matcher->stream, NULL, text, NULL);
    return stream_accepts(&matcher->stream);
}

// Counts in *streamed whether the union took over.
static bool set_matches_in_chunks(struct set_example *set, struct bytes text, size_t chunk_size,
                                  size_t *streamed) {
    struct matcher *matcher = &set->together.matcher;
    struct rule_search search;
    rule_search_init(&search, set->pattern->rules, 0);
    search.kept_before_stream = 30 + random_below(&set->random, 600);
    bool matches = stream_matches(matcher, text);
    for (size_t at = 0; at < text.size && !matches; at += chunk_size) {
        const struct bytes chunk = bytes_slice(text, at, MIN(at + chunk_size, text.size));
        matches = rule_search_inside(matcher, chunk) || rule_search_add(&search, matcher, chunk);
    }
    matches = matches || rule_search_finish(&search, matcher);
    *streamed += search.stream != NULL;
    rule_search_free(&search);
    return matches;
}

static void a_text_contains_a_set_if_it_contains_one_of_its_rules(void **state) {
    (void)state;
    size_t members = 0;
    size_t texts = 0;
    size_t streamed = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct set_example *set = set_example_new(seed, NO_TERMINATOR, NAME_NO_RULE);
        set->pattern->may_unite = seed % 2;
        for (size_t round = 0; round < 12; round++, texts++) {
            // Filler, so that the few characters that may match fall anywhere among the chunks.
            set->text.count = 0;
            buffer_printf(&set->text, "%*s", (int)random_below(&set->random, round % 2 * 600 + 1),
                          "");
            make_text(set, 1);
            set->text.count -= round % 3 == 0;
            buffer_printf(&set->text, "%*s",
                          (int)random_below(&set->random, round % 4 / 2 * 600 + 1), "");
            const struct bytes text = buffer_bytes(&set->text);
            bool is_member = false;
            for (size_t i = 0; i < set->count && !is_member; i++) {
                is_member = stream_matches(&set->alone[i].matcher, text);
            }
            const size_t chunk_size = 1 + random_below(&set->random, round < 4 ? 8 : 400);
            CHECK(&set->rules[0],
                  set_matches_in_chunks(set, text, chunk_size, &streamed) == is_member);
            members += is_member;
        }
        set_example_free(set);
    }
    assert_true(streamed > 50);
    assert_in_range(members, texts / 5, texts * 4 / 5);
}

// Two matchers share a split. One reports much waste, and the other follows it to the new split.
static void a_wasteful_split_is_replaced(void **state) {
    (void)state;
    struct buffer list = {0};
    for (size_t i = 0; i < 60; i++) {
        buffer_printf(&list, "%srequest %zu was served", i > 0 ? "|" : "", i * 7919);
        buffer_printf(&list, ".*by worker %zu", i);
    }
    struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    options.splitting = SPLIT_IF_FASTER;
    struct pattern *pattern = compile_text(buffer_string(&list), &options);
    struct compiled both[2];
    compiled_init(&both[0], pattern, &(struct tuning){0});
    matcher_init(&both[1].matcher, &both[0].plan, 1);
    const struct bytes line = bytes_of("request 7919 was served at last by worker 1\n");
    assert_true(matcher_test_line(&both[0].matcher, line) &&
                matcher_test_line(&both[1].matcher, line));
    const struct rule_scratch *first = &both[0].matcher.rules->scratch;
    const struct rule_scratch *second = &both[1].matcher.rules->scratch;
    assert_ptr_equal(first->split, second->split);

    both[0].matcher.rules->scratch.report = (struct rule_report){.bytes = MIB, .waste = 1e12};
    assert_true(matcher_test_line(&both[0].matcher, line));
    assert_true(first->split != second->split);
    assert_true(
        matcher_test_line(&both[1].matcher, line)); // with the old split, which it still holds
    both[1].matcher.rules->scratch.report.bytes = MIB;
    assert_true(matcher_test_line(&both[1].matcher, line));
    assert_ptr_equal(first->split, second->split);

    matcher_free(&both[1].matcher);
    compiled_free(&both[0]);
    pattern_free(pattern);
    free(list.items);
}

// Gives the union small slices of the text: only the first, or all.
static void favour_union(struct union_plan *plan, struct random *random) {
    plan->of_split = (struct timed_rounds){.costs = {1e9, 1e9, 1e9},
                                           .count = 3,
                                           .last_nanoseconds = random_below(random, 2) ? 1e15 : 0};
    plan->bytes_seen = MIB;
    plan->has_groups = true;
    plan->slice = 1 + random_below(random, 300);
}

// Adds each match's offsets in the block. Returns how many lines the union has had.
static size_t list_spans(struct matcher *matcher, struct block block, struct u32_list *offsets) {
    struct span all = {0, block.text.size};
    size_t by_union = 0;
    matcher_prepare_spans(matcher, block, &(struct spans){.items = &all, .count = 1});
    for (size_t start = 0, end = 0; start < block.text.size; start = end + 1) {
        end = bytes_find(block.text, start, '\n');
        struct span_finder *finder = matcher_spans_for_line(matcher, end + 1 - start);
        by_union += finder != matcher_spans(matcher);
        span_finder_begin(finder, bytes_slice(block.text, start, end + 1), 0);
        for (struct span match; span_finder_next(finder, &match);) {
            u32_push(offsets, (uint32_t)(start + match.start));
            u32_push(offsets, (uint32_t)(start + match.end));
        }
    }
    matcher_release_spans(matcher);
    return by_union;
}

static void assert_lists_equal(const struct u32_list *a, const struct u32_list *b) {
    assert_int_equal(a->count, b->count);
    for (size_t i = 0; i < a->count; i++) {
        assert_int_equal(a->items[i], b->items[i]);
    }
}

// Returns how many lines the union has found the spans of.
static size_t compare_union_with_split(struct set_example *set, const struct pattern *pattern) {
    const struct block block = block_of(&set->text);
    struct compiled united;
    struct u32_list found = {0};
    struct u32_list wanted = {0};
    compiled_init(&united, pattern, &(struct tuning){0});
    matcher_expect(&united.matcher, block.text.size);
    favour_union(&united.matcher.united->line_plan, &set->random);

    matcher_find_lines(&united.matcher, block, &found);
    matcher_find_lines(&set->together.matcher, block, &wanted);
    assert_non_null(united.matcher.united->lines);
    favour_union(&united.matcher.united->span_plan, &set->random);
    const size_t by_union = list_spans(&united.matcher, block, &found);
    list_spans(&set->together.matcher, block, &wanted);
    assert_lists_equal(&found, &wanted);
    compiled_free(&united);
    free(found.items);
    free(wanted.items);
    return by_union;
}

static void the_union_may_take_over_from_the_split_at_any_line(void **state) {
    (void)state;
    size_t by_union = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct set_example *set = set_example_new(seed, '\n', NAME_NO_RULE);
        struct bytes texts[MOST_RULES];
        for (size_t i = 0; i < set->count; i++) {
            texts[i] = buffer_bytes(&set->rules[i].source);
        }
        struct compile_report report = {0};
        set->options.splitting = SPLIT_IF_FASTER;
        struct pattern *pattern =
            pattern_compile((struct pattern_list){texts, set->count}, &set->options, &report);
        if (pattern->may_unite) {
            make_text(set, 150);
            by_union += compare_union_with_split(set, pattern);
        }
        pattern_free(pattern);
        compile_report_free(&report);
        set_example_free(set);
    }
    assert_true(by_union > 500);
}

#ifdef HAVE_PCRE2
// PCRE2 would reach its limit on the first alternative.
static void the_union_has_spans_where_pcre_would_fail(void **state) {
    (void)state;
    struct buffer text = {0};
    buffer_printf(&text, "(a|aa|a*)*[bc]never there");
    for (size_t i = 0; i < 40; i++) {
        buffer_printf(&text, "|word%zu;", i);
    }
    struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    options.syntax.dialect = DIALECT_PERL;
    options.with_spans = true;
    options.splitting = SPLIT_IF_FASTER;
    struct pattern *pattern = compile_text(buffer_string(&text), &options);
    struct compiled united;
    struct u32_list found = {0};
    compiled_init(&united, pattern, &(struct tuning){0});
    matcher_expect(&united.matcher, MIB);
    favour_union(&united.matcher.united->span_plan, &(struct random){1});
    const struct bytes line = bytes_of("word1; aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab word2;\n");
    assert_int_equal(list_spans(&united.matcher, (struct block){line, true}, &found), 1);
    assert_null(matcher_take_error(&united.matcher));
    assert_non_null(united.matcher.united->spans);
    assert_lists_equal(&found, &(struct u32_list){.items = (uint32_t[]){0, 6, 49, 55}, .count = 4});
    compiled_free(&united);
    pattern_free(pattern);
    free(found.items);
    free(text.items);
}
#endif

struct test_group rule_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_set_finds_the_lines_and_the_names_of_its_rules),
        cmocka_unit_test(a_set_finds_the_spans_of_its_rules),
        cmocka_unit_test(a_text_contains_a_set_if_it_contains_one_of_its_rules),
        cmocka_unit_test(a_wasteful_split_is_replaced),
        cmocka_unit_test(the_union_may_take_over_from_the_split_at_any_line),
#ifdef HAVE_PCRE2
        cmocka_unit_test(the_union_has_spans_where_pcre_would_fail),
#endif

    };
    return (struct test_group){"rules", tests, COUNT_OF(tests)};
}
