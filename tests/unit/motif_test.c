// Letter bitmaps, k-mer tables and the motif finder, against plain loops and against each other.
#include "support.h"

#include "base/radix_sort.h"
#include "match/motif/motif_finder.h"

static void add_sequence(struct random *random, size_t size, struct buffer *text) {
    static const char letters[] = {'A', 'A', 'A', 'B', 'C', 'S', 'a', 'b'};
    for (size_t i = 0; i < size; i++) {
        buffer_add_byte(text, (uint8_t)RANDOM_ITEM(random, letters));
    }
    buffer_add_byte(text, '\n');
}

static bool passes(const struct letter_test *tests, size_t count, struct bytes text, size_t at) {
    for (size_t i = 0; i < count; i++) {
        const size_t place = at + tests[i].offset;
        if (place >= text.size || text.data[place] == '\n' ||
            !(tests[i].letters >> ((text.data[place] | 0x20) - 'a') & 1)) {
            return false;
        }
    }
    return true;
}

static void letter_bitmaps_find_what_a_plain_loop_does(void **state) {
    (void)state;
    struct buffer text = {0};
    struct u32_list found = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct random random = {seed};
        struct letter_test tests[2][3];
        struct letter_program program = {0};
        for (size_t string = 0; string < 2; string++) {
            for (size_t i = 0; i < 3; i++) {
                tests[string][i] = (struct letter_test){random_below(&random, BITMAP_REACH),
                                                        random_below(&random, 1 << BITMAP_LETTERS)};
            }
            letter_program_add(&program, tests[string], 3);
        }
        const size_t positions = seed % 10 ? 1 + random_below(&random, 3000) : BITMAP_POSITIONS;
        text.count = 0;
        add_sequence(&random, positions + random_below(&random, 200), &text);
        struct letter_bitmaps *bitmaps = letter_bitmaps_new(usable_simd(seed));
        letter_bitmaps_load(bitmaps, buffer_bytes(&text), positions);
        letter_bitmaps_find(bitmaps, &program, &found);
        size_t next = 0;
        for (size_t at = 0; at < positions; at++) {
            if (passes(tests[0], 3, buffer_bytes(&text), at) ||
                passes(tests[1], 3, buffer_bytes(&text), at)) {
                assert_true(next < found.count && found.items[next++] == at);
            }
        }
        assert_int_equal(next, found.count);
        letter_bitmaps_free(bitmaps);
        free(program.code.items);
    }
    free(text.items);
    free(found.items);
}

// Draws a factor from the text. Up to three of its sets have up to three more letters.
static void draw_factor(struct random *random, struct bytes text, size_t length,
                        struct letter_factors *factors) {
    const size_t start = random_below(random, text.size - length);
    const struct letter_factor factor = {factors->sets.count, length, factors->count};
    VECTOR_PUSH(factors, factor);
    size_t wide_sets = 0;
    for (size_t i = 0; i < length; i++) {
        uint32_t letters = 1U << (uint8_t)(text.data[start + i] - 'A') % 32 % BITMAP_LETTERS;
        if (wide_sets < 3 && random_below(random, 8) == 0) {
            letters |= 7U << random_below(random, BITMAP_LETTERS - 2);
            wide_sets++;
        }
        u32_push(&factors->sets, letters);
    }
}

static size_t note_wake(void *self, uint32_t motif, size_t position) {
    VECTOR_PUSH((struct u64_list *)self, u64_of_halves(motif, position));
    return 0;
}

static bool has_factor_at(struct u32_view sets, struct bytes text, size_t at) {
    struct letter_test tests[BITMAP_REACH];
    for (uint32_t offset = 0; offset < sets.count; offset++) {
        tests[offset] = (struct letter_test){offset, sets.items[offset]};
    }
    return passes(tests, sets.count, text, at);
}

static void kmer_tables_find_what_a_plain_loop_does(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct random random = {seed};
        struct buffer text = {0};
        while (text.count < 2500) {
            add_sequence(&random, random_below(&random, 900), &text);
        }
        const struct kmer_shape shape = {seed % CODINGS, 1 + random_below(&random, 16)};
        struct letter_factors factors = {0};
        struct u32_list members = {0};
        for (uint32_t i = 0; i < 12; i++) {
            const size_t length = i == 5 ? BITMAP_REACH : shape.length + random_below(&random, 6);
            draw_factor(&random, buffer_bytes(&text), length, &factors);
            u32_push(&members, i);
        }
        struct kmer_table *table = kmer_table_new(shape, &factors, u32_all(&members));
        struct u64_list wakes = {0};
        struct u64_list spare = {0};
        const struct kmer_search search = {
            .text = buffer_bytes(&text),
            .positions = {random_below(&random, 100), text.count - random_below(&random, 300)},
            .motifs = {1, 11},
            .self = &wakes,
            .wake = note_wake};
        kmer_table_search(table, &search);
        radix_sort(&wakes, &spare);
        size_t next = 0;
        for (size_t motif = search.motifs.start; motif < search.motifs.end; motif++) {
            for (size_t at = search.positions.start; at < search.positions.end; at++) {
                if (has_factor_at(letter_factor_sets(&factors, motif), search.text, at)) {
                    assert_true(next < wakes.count);
                    assert_int_equal(wakes.items[next++], u64_of_halves(motif, at));
                }
            }
        }
        assert_int_equal(next, wakes.count);
        kmer_table_free(table);
        letter_factors_free(&factors);
        free(members.items);
        free(wakes.items);
        free(spare.items);
        free(text.items);
    }
}

static struct motif_set *compile_motifs(struct pattern_list sources,
                                        const struct pattern_options *options) {
    struct compile_report report = {0};
    struct motif_set *motifs = motif_set_compile(sources, sources.items, options, &report);
    assert_non_null(motifs);
    compile_report_free(&report);
    return motifs;
}

static struct hits run_finder(const struct motif_set *motifs, struct sequences sequences,
                              bool wants_one) {
    const struct motif_request request = {.sequences = sequences,
                                          .motifs = {0, motifs->count},
                                          .positions = {0, sequences.text.size},
                                          .wants_one = wants_one};
    struct motif_finder *finder = motif_finder_new(motifs, simd_detect(), 16);
    struct findings findings = {0};
    motif_finder_run(finder, &request, &findings);
    assert_null(findings.error);
    assert_null(findings.postponed.items);
    motif_finder_free(finder);
    return findings.hits;
}

// The hits of one motif, without the empty ones.
static struct hits find_hits(struct bytes source, const struct pattern_options *options,
                             struct sequences sequences) {
    struct motif_set *motifs = compile_motifs((struct pattern_list){&source, 1}, options);
    struct hits hits = run_finder(motifs, sequences, false);
    size_t kept = 0;
    for (size_t i = 0; i < hits.count; i++) {
        hits.items[kept] = hits.items[i];
        kept += hits.items[i].span.start < hits.items[i].span.end;
    }
    hits.count = kept;
    motif_set_free(motifs);
    return hits;
}

static struct sequences make_sequences(struct random *random, size_t longest, struct buffer *text,
                                       struct span spans[4]) {
    text->count = 0;
    buffer_add_byte(text, '\n');
    for (size_t i = 0; i < 4; i++) {
        spans[i].start = text->count;
        add_sequence(random, random_below(random, i == 1 ? longest : 20), text);
        spans[i].end = text->count - 1;
    }
    return (struct sequences){buffer_bytes(text), spans, 4};
}

static void hits_are_the_longest_matches_that_end_further_on(void **state) {
    (void)state;
    struct buffer text = {0};
    struct span spans[4];
    struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
    for (uint64_t seed = 0; seed < 400; seed++) {
        options.syntax.ignore_case = seed % 4 > 0;
        struct example drawn;
        struct example example;
        example_init(&drawn, seed, GOAL_CONTAINS, '\n');
        example_init_with(&example, seed, seed % 30 ? buffer_string(&drawn.source) : "a(..)*bb",
                          &options);
        const struct sequences sequences =
            make_sequences(&example.random, seed % 30 ? 60 : 700, &text, spans);
        const struct hits hits = find_hits(buffer_bytes(&example.source), &options, sequences);
        size_t next = 0;
        for (size_t i = 0; i < sequences.count; i++) {
            const struct bytes line = bytes_slice(sequences.text, spans[i].start, spans[i].end);
            for (size_t start = 0, last = 0; start < line.size; start++) {
                const size_t end = naive_longest(&example, line, start);
                if (end != SIZE_MAX && end > MAX(start, last)) {
                    const struct hit wanted = {
                        i, 0, {spans[i].start + start, spans[i].start + end}};
                    CHECK(&example, next < hits.count &&
                                        memcmp(&hits.items[next++], &wanted, sizeof wanted) == 0);
                    last = end;
                }
            }
        }
        CHECK(&example, next == hits.count);
        free(hits.items);
        example_free(&example);
        example_free(&drawn);
    }
    free(text.items);
}

static void assert_same_hits(struct hits left, struct hits right) {
    assert_int_equal(left.count, right.count);
    assert_memory_equal(left.items, right.items, left.count * sizeof(struct hit));
    free(left.items);
    free(right.items);
}

// Each pattern has a twin with a count of one at its end, which only the parser can read.
static void plain_patterns_match_as_parsed_ones_do(void **state) {
    (void)state;
    static const struct {
        enum dialect dialect;
        const char *any;
        const char *once;
    } dialects[] = {
        {DIALECT_BASIC, ".", "\\{1\\}"},
        {DIALECT_EXTENDED, ".", "{1}"},
        {DIALECT_PROSITE, "x", "(1)"},
#ifdef HAVE_PCRE2
        {DIALECT_PERL, ".", "{1}"},
#endif
    };
    static const char *const places[] = {"A", "a", "B", "C", "N", "[CS]", "[Db]", "[AX]"};
    struct buffer text = {0};
    struct span spans[4];
    for (uint64_t seed = 0; seed < 400; seed++) {
        struct random random = {seed};
        const size_t choice = seed % COUNT_OF(dialects);
        struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
        options.syntax.dialect = dialects[choice].dialect;
        options.syntax.ignore_case = random_below(&random, 2);
        struct buffer source = {0};
        for (size_t left = 1 + random_below(&random, 5); left > 0; left--) {
            const bool is_any = random_below(&random, 5) == 0;
            const bool has_hyphen = options.syntax.dialect == DIALECT_PROSITE && left % 2 == 0;
            buffer_printf(&source, "%s%s",
                          is_any ? dialects[choice].any : RANDOM_ITEM(&random, places),
                          has_hyphen ? "-" : "");
        }
        const struct sequences sequences = make_sequences(&random, 500, &text, spans);
        assert_true(has_plain_form(buffer_bytes(&source), options.syntax.dialect));
        const struct hits plain = find_hits(buffer_bytes(&source), &options, sequences);
        buffer_printf(&source, "%s", dialects[choice].once);
        assert_false(has_plain_form(buffer_bytes(&source), options.syntax.dialect));
        assert_same_hits(plain, find_hits(buffer_bytes(&source), &options, sequences));
        free(source.items);
    }
    free(text.items);
}

#define LIST_MOTIFS 300
#define LIST_SEQUENCES 40

static struct sequences make_records(struct random *random, struct bytes letters,
                                     struct buffer *text, struct span spans[LIST_SEQUENCES]) {
    buffer_add_byte(text, '\n');
    for (size_t i = 0; i < LIST_SEQUENCES; i++) {
        spans[i].start = text->count;
        for (size_t left = random_below(random, i % 4 ? 200 : 8); left > 0; left--) {
            buffer_add_byte(text, letters.data[random_below(random, letters.size)]);
        }
        spans[i].end = text->count;
        buffer_add_byte(text, '\n');
    }
    return (struct sequences){buffer_bytes(text), spans, LIST_SEQUENCES};
}

// Draws a piece of the text, with an operator in the place of a letter now and then.
static void draw_motif(struct random *random, struct bytes text, struct buffer *source) {
    static const char *const operators[] = {".", ".", "[AC]", "[^C]", ".{0,3}", ".*", "(A|CG|T)"};
    const size_t length = 3 + random_below(random, 25);
    const size_t start = random_below(random, text.size - length);
    for (size_t at = start; at < start + length; at++) {
        if (text.data[at] == '\n' || random_below(random, 20) == 0) {
            buffer_printf(source, "%s", RANDOM_ITEM(random, operators));
        } else {
            buffer_add_byte(source, text.data[at]);
        }
    }
}

static struct hits hits_of_motif(struct hits all, size_t motif) {
    struct hits own = {0};
    VECTOR_RESERVE(&own, 1);
    for (size_t i = 0; i < all.count; i++) {
        const struct hit hit = all.items[i];
        if (hit.motif == motif && hit.span.start < hit.span.end) {
            VECTOR_PUSH(&own, ((struct hit){.sequence = hit.sequence, .span = hit.span}));
        }
    }
    return own;
}

static uint64_t sequences_with_hits(struct hits hits) {
    uint64_t sequences = 0;
    for (size_t i = 0; i < hits.count; i++) {
        bits_set(&sequences, hits.items[i].sequence);
    }
    return sequences;
}

// A motif alone is never worth an index.
static void a_list_has_the_hits_that_its_motifs_have_alone(void **state) {
    (void)state;
    static const char *const alphabets[] = {"ACGT", "ACDEFGHIKLMNPQRSTVWY", "ACGTACGTACGTacgtN"};
    for (uint64_t seed = 0; seed < 6; seed++) {
        struct random random = {seed};
        struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
        options.syntax.ignore_case = seed % 2;
        struct buffer text = {0};
        struct span spans[LIST_SEQUENCES];
        const struct bytes letters = bytes_of(alphabets[seed % COUNT_OF(alphabets)]);
        const struct sequences sequences = make_records(&random, letters, &text, spans);
        struct buffer buffers[LIST_MOTIFS] = {0};
        struct bytes sources[LIST_MOTIFS];
        for (size_t i = 0; i < LIST_MOTIFS; i++) {
            draw_motif(&random, sequences.text, &buffers[i]);
            sources[i] = buffer_bytes(&buffers[i]);
        }
        struct motif_set *motifs =
            compile_motifs((struct pattern_list){sources, LIST_MOTIFS}, &options);
        assert_in_range(motifs->unindexed.count, 1, LIST_MOTIFS / 2);

        const struct hits all = run_finder(motifs, sequences, false);
        for (size_t i = 1; i < all.count; i++) {
            assert_true(u64_of_halves(all.items[i - 1].sequence, all.items[i - 1].motif) <=
                        u64_of_halves(all.items[i].sequence, all.items[i].motif));
        }
        const struct hits some = run_finder(motifs, sequences, true);
        assert_int_equal(sequences_with_hits(some), sequences_with_hits(all));
        for (size_t i = 0; i < LIST_MOTIFS; i++) {
            assert_same_hits(hits_of_motif(all, i), find_hits(sources[i], &options, sequences));
            free(buffers[i].items);
        }
        motif_set_free(motifs);
        free(all.items);
        free(some.items);
        free(text.items);
    }
}

#ifdef HAVE_PCRE2
// ScanProsite turns a pattern into a Perl one, and so does this.
static void prosite_patterns_match_as_perl_does(void **state) {
    (void)state;
    static const char *const elements[][2] = {{"A", "A"},   {"C", "C"},       {"x", "."},
                                              {"x", "."},   {"[CS]", "[CS]"}, {"{A}", "[^A]"},
                                              {"N", "[NB]"}};
    static const char *const counts[][2] = {
        {"", ""}, {"", ""}, {"(2)", "{2}"}, {"(0,3)", "{0,3}"}, {"(1,4)", "{1,4}"}};
    static const char *const ends[][2] = {{"", ""}, {"", ""}, {">", "$"}, {"[C>]", "(?:C|$)"}};
    struct buffer text = {0};
    struct span spans[4];
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct hits hits[2];
        for (size_t perl = 0; perl < 2; perl++) {
            struct random random = {seed};
            struct buffer source = {0};
            buffer_printf(&source, "%s", seed % 9 ? "" : perl ? "^" : "<");
            for (size_t left = 1 + random_below(&random, 6); left > 0; left--) {
                buffer_printf(&source, "%s", RANDOM_ITEM(&random, elements)[perl]);
                buffer_printf(&source, "%s%s", RANDOM_ITEM(&random, counts)[perl], perl ? "" : "-");
            }
            buffer_printf(&source, "%s", RANDOM_ITEM(&random, ends)[perl]);
            struct pattern_options options = options_for(GOAL_CONTAINS, '\n');
            options.syntax.dialect = perl ? DIALECT_PERL : DIALECT_PROSITE;
            hits[perl] = find_hits(buffer_bytes(&source), &options,
                                   make_sequences(&random, 300, &text, spans));
            free(source.items);
        }
        assert_same_hits(hits[0], hits[1]);
    }
    free(text.items);
}
#endif

struct test_group motif_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(letter_bitmaps_find_what_a_plain_loop_does),
        cmocka_unit_test(kmer_tables_find_what_a_plain_loop_does),
        cmocka_unit_test(hits_are_the_longest_matches_that_end_further_on),
        cmocka_unit_test(plain_patterns_match_as_parsed_ones_do),
        cmocka_unit_test(a_list_has_the_hits_that_its_motifs_have_alone),
#ifdef HAVE_PCRE2
        cmocka_unit_test(prosite_patterns_match_as_perl_does),
#endif
    };
    return (struct test_group){"motifs", tests, COUNT_OF(tests)};
}
