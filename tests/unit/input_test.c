#include "support.h"

#include "base/utf8.h"
#include "input/compression/decompress.h"
#include "input/normalize.h"
#include "input/transcode.h"
#include "input/unicode_form.h"

#include <regex.h>

#ifdef HAVE_UTF8PROC
#include "input/library.h"

#include <utf8proc.h>
#endif

// Gives a text in pieces of random sizes, as a pipe might.
struct piecewise_reader {
    struct reader base;
    struct bytes left;
    struct random *random;
};

static size_t read_piece(struct reader *base, uint8_t *into, size_t capacity) {
    struct piecewise_reader *reader = (struct piecewise_reader *)base;
    const size_t piece_size = 1 + random_below(reader->random, 5);
    const size_t size = MIN(MIN(piece_size, capacity), reader->left.size);
    memcpy(into, reader->left.data, size);
    reader->left = bytes_from(reader->left, size);
    return size;
}

static void free_piecewise_reader(struct reader *base) {
    free(base);
}

static struct reader *piecewise_reader(struct bytes text, struct random *random) {
    struct piecewise_reader *reader = NEW(struct piecewise_reader);
    *reader = (struct piecewise_reader){
        {.read = read_piece, .free = free_piecewise_reader}, text, random};
    return &reader->base;
}

// Replaces the text by a random sequence of the pieces.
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

// Checks the normalization both in memory and through a reader.
static void assert_normalizes_to(const struct buffer *text, unsigned steps,
                                 const struct buffer *wanted, struct random *random) {
    struct buffer got = {0};
    assert_true(normalize_text(buffer_bytes(text), steps, &got, NULL));
    assert_same_text(&got, wanted);
    struct reader *reader = normalizing_reader(piecewise_reader(buffer_bytes(text), random), steps);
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
// Replaces `result` by what libutf8proc makes of a whole valid text at once.
static void naive_form(const struct buffer *text, utf8proc_option_t form, struct buffer *result) {
    struct {
        FUNCTION(utf8proc_map);
    } table;
    assert_true(library_load(library_open(UTF8PROC_SONAME), &FUNCTION_OF(&table, utf8proc_map), 1));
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

static void endless_segments_are_cut_at_the_same_places_however_they_arrive(void **state) {
    (void)state;
    static const char *const combining[] = {"\u0301", "\u0323", "\u0344"};
    struct random random = {3};
    struct buffer text = {0};
    for (int i = 0; i < 10 * LONGEST_SEGMENT; i++) {
        buffer_add(&text, bytes_of(RANDOM_ITEM(&random, combining)));
    }
    struct buffer wanted = {0};
    assert_true(normalize_text(buffer_bytes(&text), NORMALIZE_FORM_C, &wanted, NULL));
    assert_normalizes_to(&text, NORMALIZE_FORM_C, &wanted, &random);
    free(text.items);
    free(wanted.items);
}
#endif

#define BAD "\uFFFD"

static void a_bad_character_is_replaced_whole_however_it_arrives(void **state) {
    (void)state;
    static const struct {
        const char *encoding;
        struct bytes text;
        const char *wanted;
    } cases[] = {
        {"EUC-JP", BYTES_LITERAL("\xAD\xA1\xA4\xA2\x8F\xA1\xA1\xA4\xA4"), BAD "あ" BAD "い"},
        {"EUC-JP", BYTES_LITERAL("\x8E\xE5\xA4\xA2\xA0\xA4\xA2"), BAD "あ" BAD "あ"},
        {"EUC-JP", BYTES_LITERAL("\xA4\x0A\x8F\xB0\x61\xA4"), BAD "\n" BAD "a" BAD},
        {"EUC-KR", BYTES_LITERAL("\xC9\xA1\xB0\xA1\xB0\x61"), BAD "가" BAD "a"},
        {"CP949", BYTES_LITERAL("\xC9\xA1\xB0\xA1\x81\x0A"), BAD "가" BAD "\n"},
        {"EUC-TW", BYTES_LITERAL("\x8E\xAD\xA1\xA1\xC4\xA1"), BAD "一"},
        {"SHIFT_JIS", BYTES_LITERAL("\x87\x82\x82\xA0\xFA\x9F\x82\xA2"), BAD "あ" BAD "い"},
        {"SHIFT_JIS", BYTES_LITERAL("\x85\x61\xA0\x82\xA0\x82\x0A"), BAD "a" BAD "あ" BAD "\n"},
        {"GB2312", BYTES_LITERAL("\x81\xA1\xB0\xA1\xAA\xA1\xB0\xA1"), BAD "啊" BAD "啊"},
        {"GBK", BYTES_LITERAL("\xAA\xA1\xB0\xA1\xFF\xB0\xA1\xB0\x31"), BAD "啊" BAD "啊" BAD "1"},
        {"GB18030", BYTES_LITERAL("\x85\x30\x81\x30\xB0\xA1"), BAD "啊"},
        {"GB18030", BYTES_LITERAL("\x81\x31\x0A\x61\x62\x81\x32"), BAD "1\nab" BAD "2"},
        {"BIG5", BYTES_LITERAL("\x81\xA1\xA4\x40\xFA\xA1\xA4\x40"), BAD "一" BAD "一"},
        {"ISO-2022-JP", BYTES_LITERAL("\x1B\x24\x42\x2D\x21\x24\x22\x1B\x28\x42\x61"), BAD "あa"},
        {"ISO-2022-JP", BYTES_LITERAL("\x1B\x24\x42\x24\x22\x24\x0A\x61\x62"), "あ" BAD "\nab"},
        {"ISO-2022-KR", BYTES_LITERAL("\x1B\x24\x29\x43\x0E\x49\x21\x30\x21\x0F\x61"), BAD "가a"},
        {"ISO-2022-CN", BYTES_LITERAL("\x1B\x24\x29\x41\x0E\x2A\x21\x1B\x4E\x7E\x7E\x30\x21"),
         BAD BAD "啊"},
        {"IBM939", BYTES_LITERAL("\x0E\xFE\xFE\x44\x81\x0F\x81"), BAD "あa"},
        {"UTF-7", BYTES_LITERAL("+M\nab\x80+MEI-"), BAD "\nab" BAD "あ"},
        {"UTF-8", BYTES_LITERAL("\xE3\x81\x61\xF0\x9F\x0A\xC3\xA9\xE3"), BAD "a" BAD "\né" BAD},
        {"UTF-16LE", BYTES_LITERAL("\x00\xD8\x0A\x00\x00\xDC\x61\x00\x62"), BAD "\n" BAD "a" BAD},
        {"UTF-32BE", BYTES_LITERAL("\x00\x00\xD8\x00\x00\x00\x00\x0A"), BAD "\n"},
        {"CP1252", BYTES_LITERAL("\x81\xE9"), BAD "é"},
    };
    struct random random = {4};
    struct buffer got = {0};
    for (size_t round = 0; round < 20 * COUNT_OF(cases); round++) {
        const size_t i = round % COUNT_OF(cases);
        if (!transcoding_is_known(cases[i].encoding)) {
            continue;
        }
        struct reader *reader =
            transcoding_reader(piecewise_reader(cases[i].text, &random), cases[i].encoding, true);
        reader_read_all(reader, &got);
        assert_string_equal(buffer_string(&got), cases[i].wanted);
        assert_non_null(reader_damage(reader));
        reader_free(reader);
    }
    free(got.items);
}

static void text_in_memory_is_transcoded_and_its_faults_are_told(void **state) {
    (void)state;
    struct buffer got = {0};
    assert_true(transcode_text(bytes_of("é"), "UTF-8", "latin-1", &got));
    assert_false(transcode_text(bytes_of("日a"), "UTF-8", "latin-1", &got));
    assert_false(transcode_text(bytes_of("\x81"), "CP1252", "UTF-16BE", &got));
    assert_false(transcode_text(bytes_of("a"), "klingon", "UTF-8", &got));
    assert_string_equal(buffer_string(&got), "\xE9?a\xFF\xFD");
    free(got.items);
}

#if defined HAVE_ZLIB && defined HAVE_ZSTD
static void frames_are_found_however_they_arrive(void **state) {
    (void)state;
    static const struct {
        struct bytes packed;
        const char *text;
    } parts[] = {
        // One stored block in gzip, and one raw block in zstd.
        {BYTES_LITERAL("\x1F\x8B\x08\0\0\0\0\0\0\x03\x01\x01\0\xFE\xFFg\x76\x1B\xD4\x01\x01\0\0\0"),
         "g"},
        {BYTES_LITERAL("\x28\xB5\x2F\xFD\x20\x01\x09\0\0z"), "z"},
        {BYTES_LITERAL("\x5B*M\x18\x04\0\0\0\x1F\x8B\0s"), ""},
        {BYTES_LITERAL("\x50*M\x18\0\0\0\0"), ""},
        {BYTES_LITERAL("\0\0\0"), ""},
    };
    static const char *const trailers[] = {"", "", "P", "x^2", "BZh9 and more"};
    struct random random = {5};
    struct buffer packed = {0};
    struct buffer wanted = {0};
    struct buffer got = {0};
    for (int round = 0; round < 300; round++) {
        packed.count = 0;
        wanted.count = 0;
        for (size_t count = 0; count < 6; count++) {
            // Padding, the last of the parts, cannot start a file.
            const size_t choices = count == 0 ? COUNT_OF(parts) - 1 : COUNT_OF(parts);
            const size_t i = random_below(&random, choices);
            buffer_add(&packed, parts[i].packed);
            buffer_add(&wanted, bytes_of(parts[i].text));
        }
        const char *trailer = RANDOM_ITEM(&random, trailers);
        buffer_add(&packed, bytes_of(trailer));
        const struct bytes data = buffer_bytes(&packed);
        struct reader *reader =
            decompressing_reader(piecewise_reader(data, &random), compression_signature(data),
                                 (struct section_options){0});
        reader_read_all(reader, &got);
        assert_null(reader->error);
        assert_same_text(&got, &wanted);
        assert_int_equal(reader_warning(reader) != NULL, *trailer != '\0');
        reader_free(reader);
    }
    free(packed.items);
    free(wanted.items);
    free(got.items);
}
#endif

struct test_group input_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(escapes_and_crs_go_as_their_grammar_says),
        cmocka_unit_test(a_bad_character_is_replaced_whole_however_it_arrives),
        cmocka_unit_test(text_in_memory_is_transcoded_and_its_faults_are_told),
#if defined HAVE_ZLIB && defined HAVE_ZSTD
        cmocka_unit_test(frames_are_found_however_they_arrive),
#endif
#ifdef HAVE_UTF8PROC
        cmocka_unit_test(forms_by_segment_are_those_of_the_whole_text),
        cmocka_unit_test(form_c_of_every_character_is_found_from_both_forms),
        cmocka_unit_test(endless_segments_are_cut_at_the_same_places_however_they_arrive),
#endif
    };
    return (struct test_group){"input", tests, COUNT_OF(tests)};
}
