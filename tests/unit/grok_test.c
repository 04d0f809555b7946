// The parts of syntax/grok/ that the command line does not show.
#include "support.h"

#include "syntax/grok/builtins.h"
#include "syntax/grok/dictionary.h"
#include "syntax/grok/expansion.h"
#include "syntax/grok/rule_file.h"

static void assert_text(struct bytes text, const char *wanted) {
    assert_int_equal(text.size, strlen(wanted));
    assert_memory_equal(text.data, wanted, text.size);
}

static void each_byte_of_a_joined_pattern_is_found_in_its_line(void **state) {
    (void)state;
    struct rule_file file = rule_file_read(bytes_of("# x\nname ab\r\n\n# y\n\t c\n de"), "rules");
    assert_null(file.error);
    assert_int_equal(file.definitions.count, 1);
    const struct definition *definition = &file.definitions.items[0];
    assert_text(definition->pattern, "abcde");
    static const size_t lines[] = {2, 2, 5, 6, 6, 6};
    static const size_t offsets[] = {5, 6, 2, 1, 2, 3};
    for (size_t at = 0; at < COUNT_OF(lines); at++) {
        const struct written_place place =
            written_place_of((struct definition_offset){definition, at});
        assert_int_equal(place.line, lines[at]);
        assert_int_equal(place.offset, offsets[at]);
    }
    rule_file_free(&file);
}

static void a_name_keeps_its_index_when_it_is_defined_again(void **state) {
    (void)state;
    const size_t names = 3000;
    struct buffer text = {0};
    for (size_t i = 0; i < 2 * names; i++) {
        buffer_printf(&text, "r%zu x\n", i % names);
    }
    struct rule_file file = rule_file_read(buffer_bytes(&text), "rules");
    struct dictionary dictionary = {0};
    assert_int_equal(dictionary_find(&dictionary, bytes_of("r0")), NO_DEFINITION);
    for (size_t i = 0; i < 2 * names; i++) {
        assert_int_equal(dictionary_add(&dictionary, &file.definitions.items[i]), i % names);
    }
    for (size_t i = 0; i < names; i++) {
        assert_int_equal(dictionary_find(&dictionary, file.definitions.items[i].name), i);
        assert_int_equal(dictionary.definitions.items[i].line, names + i + 1);
    }
    assert_int_equal(dictionary_find(&dictionary, bytes_of("r")), NO_DEFINITION);
    dictionary_free(&dictionary);
    rule_file_free(&file);
    free(text.items);
}

// The expansion of one definition, for the caller to free.
static struct buffer expansion_of(const struct dictionary *dictionary, uint32_t index,
                                  enum dialect dialect) {
    struct uses uses;
    struct grok_error error = {0};
    struct buffer storage = {0};
    struct bytes regex;
    assert_true(uses_follow(&uses, dictionary, dialect, &error));
    assert_true(expand_definitions(&uses, (struct u32_view){&index, 1}, &regex, &storage, &error));
    struct buffer copy = {0};
    buffer_add(&copy, regex);
    free(storage.items);
    uses_free(&uses);
    return copy;
}

static void only_the_groups_that_are_referred_to_capture(void **state) {
    (void)state;
    static const struct {
        enum dialect dialect;
        const char *rules; // the first is expanded
        const char *regex;
    } cases[] = {
        {DIALECT_PERL, "r (a)\\1", "(a)\\1"},
        {DIALECT_PERL, "r %{A:f}(b)%{A}\nA (?<n>a)|c", "(?:(?:a)|c)(?:b)(?:(?:a)|c)"},
        {DIALECT_PERL, "r (a)%{A}\\1\nA (b)", "(?J)(?<_0>(?:a))(?:(?:b))\\k<_0>"},
        {DIALECT_PERL, "r (?x)%{A}#(\nA \\Q#", "(?x)(?-x:\\Q#\\E)"},
        {DIALECT_EXTENDED, "r %{A}(b)%{A}\\1\nA (a)\\1)", "((a)\\2\\))(b)((a)\\5\\))\\3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct rule_file file = rule_file_read(bytes_of(cases[i].rules), "rules");
        struct dictionary dictionary = {0};
        for (size_t k = 0; k < file.definitions.count; k++) {
            dictionary_add(&dictionary, &file.definitions.items[k]);
        }
        struct buffer regex = expansion_of(&dictionary, 0, cases[i].dialect);
        assert_string_equal(buffer_string(&regex), cases[i].regex);
        free(regex.items);
        dictionary_free(&dictionary);
        rule_file_free(&file);
    }
}

static void built_in_definitions_are_regular_in_both_dialects(void **state) {
    (void)state;
    static const enum dialect dialects[] = {DIALECT_PERL, DIALECT_EXTENDED};
    struct dictionary dictionary = {0};
    builtins_add(&dictionary);
    assert_int_not_equal(dictionary_find(&dictionary, bytes_of("CSV")), NO_DEFINITION);
    for (uint32_t index = 0; index < dictionary.definitions.count; index++) {
        for (size_t i = 0; i < COUNT_OF(dialects); i++) {
            const struct syntax_options options = {
                .dialect = dialects[i], .encoding = ENCODING_BYTES, .multiline = true};
            const struct buffer regex = expansion_of(&dictionary, index, dialects[i]);
            const struct bytes text = buffer_bytes(&regex);
            struct syntax_report report = {0};
            struct tree tree;
            tree_init(&tree, options.encoding);
            syntax_parse(&tree, (struct pattern_list){&text, 1}, &options, &report);
            assert_null(report.error.text);
            assert_null(report.irregular.text);
            assert_int_equal(report.warnings.count, 0);
            tree_free(&tree);
            syntax_report_free(&report);
            free(regex.items);
        }
    }
    dictionary_free(&dictionary);
}

struct test_group grok_tests(void) {
    static const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_byte_of_a_joined_pattern_is_found_in_its_line),
        cmocka_unit_test(a_name_keeps_its_index_when_it_is_defined_again),
        cmocka_unit_test(only_the_groups_that_are_referred_to_capture),
        cmocka_unit_test(built_in_definitions_are_regular_in_both_dialects),
    };
    return (struct test_group){"grok", tests, COUNT_OF(tests)};
}
