#include "support.h"

#include "base/utf8.h"
#include "input/normalize.h"
#include "input/unicode_form.h"

#include <regex.h>

#ifdef HAVE_UTF8PROC
#include "input/library.h"

#include <utf8proc.h>
#endif

// Gives a text in pieces of random sizes, as a pipe might.
struct dripping_reader {
    struct reader base;
    struct bytes left;
    struct random *random;
};

static size_t read_drip(struct reader *base, uint8_t *into, size_t capacity) {
    struct dripping_reader *reader = (struct dripping_reader *)base;
    const size_t drip = 1 + random_below(reader->random, 5);
    const size_t size = MIN(MIN(drip, capacity), reader->left.size);
    memcpy(into, reader->left.data, size);
    reader->left = bytes_from(reader->left, size);
    return size;
}

static void free_dripping_reader(struct reader *base) {
    free(base);
}

static struct reader *dripping_reader(struct bytes text, struct random *random) {
    struct dripping_reader *reader = NEW(struct dripping_reader);
    *reader =
        (struct dripping_reader){{.read = read_drip, .free = free_dripping_reader}, text, random};
    return &reader->base;
}

// Replaces the text by a random row of the pieces.
static void draw_text(struct random *random, const char *const *pieces, size_t count,
                      struct buffer *text) {
    text->count = 0;
    for (size_t left = random_below(random, 24); left > 0; left--) {
        buffer_add(text, bytes_of(pieces[random_below(random, count)]));
    }
}

static void assert_same_text(const struct buffer *got, const struct buffer *wanted) {
    assert_int_equal(got->count, wanted->count);
    assert_memory_equal(buffer_bytes(got).data, buffer_bytes(wanted).data, got->count);
}

// Both in memory and through a reader.
static void assert_normalizes_to(const struct buffer *text, unsigned steps,
                                 const struct buffer *wanted, struct random *random) {
    struct buffer got = {0};
    assert_true(normalize_text(buffer_bytes(text), steps, &got, NULL));
    assert_same_text(&got, wanted);
    struct reader *reader = normalizing_reader(dripping_reader(buffer_bytes(text), random), steps);
    reader_read_all(reader, &got);
    assert_null(reader->error);
    assert_same_text(&got, wanted);
    reader_free(reader);
    free(got.items);
}

static void naive_drop_escapes(const regex_t *sequence, struct buffer *text) {
    const char *rest = buffer_string(text);
    size_t size = 0;
    while (*rest != '\0') {
        regmatch_t match;
        if (*rest == '\033' && regexec(sequence, rest, 1, &match, 0) == 0) {
            rest += match.rm_eo;
        } else {
            text->items[size++] = (uint8_t)*rest++;
        }
    }
    text->count = size;
}

static void naive_replace_bare_crs(struct buffer *text) {
    const char *string = buffer_string(text);
    for (size_t i = 0; i < text->count; i++) {
        if (string[i] == '\r' && string[i + 1] != '\n') {
            text->items[i] = '\n';
        }
    }
}

static void escapes_and_crs_go_as_their_grammar_says(void **state) {
    (void)state;
    static const char *const pieces[] = {"\033", "\033", "\033[", "\033]", "\033\\", "P", "\a",
                                         "\r",   "\r",   "\n",    "1;",    "m",      "(", " ",
                                         "@",    "~",    "\t",    "/",     "0",      "?", "\x7f"};
    regex_t sequence;
    assert_int_equal(regcomp(&sequence,
                             "^\033(\\[[ -?]*[@-~]?|[]PX^_][^\a\033\r\n]*\a?|[ -/]*[0-~]?)",
                             REG_EXTENDED),
                     0);
    struct random random = {1};
    struct buffer text = {0};
    struct buffer wanted = {0};
    for (unsigned round = 0; round < 4000; round++) {
        const unsigned steps = round % 8;
        draw_text(&random, pieces, COUNT_OF(pieces), &text);
        wanted.count = 0;
        buffer_add(&wanted, buffer_bytes(&text));
        if (steps & NORMALIZE_ESCAPES) {
            naive_drop_escapes(&sequence, &wanted);
        }
        if (steps & NORMALIZE_BARE_CRS) {
            naive_replace_bare_crs(&wanted);
        }
        assert_normalizes_to(&text, steps, &wanted, &random);
    }
    regfree(&sequence);
    free(text.items);
    free(wanted.items);
}

#ifdef HAVE_UTF8PROC
// Replaces the result by what libutf8proc makes of a whole valid text at once.
static void naive_form(const struct buffer *text, utf8proc_option_t form, struct buffer *result) {
    struct {
        FUNCTION(utf8proc_map);
    } table;
    assert_true(LOAD(&table, library_open(UTF8PROC_SONAME), utf8proc_map));
    uint8_t *mapped = NULL;
    const utf8proc_ssize_t size = table.utf8proc_map(
        buffer_bytes(text).data, (utf8proc_ssize_t)text->count, &mapped, UTF8PROC_STABLE | form);
    assert_true(size >= 0);
    result->count = 0;
    buffer_add(result, (struct bytes){mapped, (size_t)size});
    free(mapped);
}

static void forms_by_segment_are_those_of_the_whole_text(void **state) {
    (void)state;
    static const char *const pieces[] = {
        "e",      "=",      "\n",     "\u00e9",
        "\u0301", "\u0323", "\u0338", "\u0344",
        "\u212b", "\u0958", "\u1112", "\u1161",
        "\u11ab", "\ud558", "\u304b", "\u3099",
        "\u09c7", "\u09be", "\u0f73", "\u1f82",
        "\u20dd", "\uf900", "😀",      "a run of ASCII that fills a block, or more"};
    struct random random = {2};
    struct buffer text = {0};
    struct buffer wanted = {0};
    struct buffer got = {0};
    for (int round = 0; round < 3000; round++) {
        draw_text(&random, pieces, COUNT_OF(pieces), &text);
        naive_form(&text, UTF8PROC_COMPOSE, &wanted);
        assert_normalizes_to(&text, NORMALIZE_FORM_C, &wanted, &random);
        naive_form(&text, UTF8PROC_DECOMPOSE, &wanted);
        got.count = 0;
        assert_true(decompose_text(buffer_bytes(&text), &got, NULL));
        assert_same_text(&got, &wanted);
    }
    free(text.items);
    free(wanted.items);
    free(got.items);
}

static void form_c_of_every_character_is_found_from_both_forms(void **state) {
    (void)state;
    struct buffer texts[2] = {0};
    for (uint32_t code = 1; code < 0x30000; code++) {
        uint8_t bytes[UTF8_MAX_LENGTH];
        const struct bytes character = {bytes, utf8_encode(code, bytes)};
        if (utf8_is_valid(character)) {
            buffer_add(&texts[0], character);
            buffer_add_byte(&texts[0], 'a');
        }
    }
    naive_form(&texts[0], UTF8PROC_DECOMPOSE, &texts[1]);
    struct buffer wanted = {0};
    naive_form(&texts[0], UTF8PROC_COMPOSE, &wanted);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct buffer got = {0};
        assert_true(normalize_text(buffer_bytes(&texts[i]), NORMALIZE_FORM_C, &got, NULL));
        assert_same_text(&got, &wanted);
        free(got.items);
        free(texts[i].items);
    }
    free(wanted.items);
}

static void endless_marks_are_cut_at_the_same_places_however_they_arrive(void **state) {
    (void)state;
    static const char *const marks[] = {"\u0301", "\u0323", "\u0344"};
    struct random random = {3};
    struct buffer text = {0};
    for (int i = 0; i < 10 * LONGEST_SEGMENT; i++) {
        buffer_add(&text, bytes_of(RANDOM_ITEM(&random, marks)));
    }
    struct buffer wanted = {0};
    assert_true(normalize_text(buffer_bytes(&text), NORMALIZE_FORM_C, &wanted, NULL));
    assert_normalizes_to(&text, NORMALIZE_FORM_C, &wanted, &random);
    free(text.items);
    free(wanted.items);
}
#endif

struct test_group input_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(escapes_and_crs_go_as_their_grammar_says),
#ifdef HAVE_UTF8PROC
        cmocka_unit_test(forms_by_segment_are_those_of_the_whole_text),
        cmocka_unit_test(form_c_of_every_character_is_found_from_both_forms),
        cmocka_unit_test(endless_marks_are_cut_at_the_same_places_however_they_arrive),
#endif
    };
    return (struct test_group){"input", tests, COUNT_OF(tests)};
}
