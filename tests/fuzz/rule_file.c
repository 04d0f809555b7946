// Rule files, and the expansion of their definitions. PCRE2 judges that a definition means the same
// in a group as it does alone.
#include "fuzz.h"

#include "syntax/grok/builtins.h"
#include "syntax/grok/expansion.h"
#include "syntax/grok/rule_file.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

// Longer expansions only slow the fuzzer down.
#define LONGEST_EXPANSION 20000
#define MATCH_LIMIT 2000

static void check_place(struct definition_offset at) {
    const struct bytes pattern = at.definition->pattern;
    const struct written_place place = written_place_of(at);
    REQUIRE(at.offset <= pattern.size && place.offset <= place.text.size);
    REQUIRE(at.offset == pattern.size || place.text.data[place.offset] == pattern.data[at.offset]);
}

static void check_reading_back(const struct definitions *definitions) {
    struct buffer text = {0};
    for (size_t i = 0; i < definitions->count; i++) {
        rule_file_write(&text, &definitions->items[i]);
    }
    struct rule_file again = rule_file_read(buffer_bytes(&text), "again");
    REQUIRE(!again.error && again.definitions.count == definitions->count);
    for (size_t i = 0; i < definitions->count; i++) {
        REQUIRE(bytes_equal(again.definitions.items[i].name, definitions->items[i].name));
        REQUIRE(bytes_equal(again.definitions.items[i].pattern, definitions->items[i].pattern));
    }
    rule_file_free(&again);
    free(text.items);
}

static void check_expansion(const struct dictionary *dictionary, uint32_t index,
                            enum dialect dialect) {
    struct uses uses;
    struct grok_error error = {0};
    struct buffer storage = {0};
    struct bytes regex;
    bool succeeded = uses_follow(&uses, dictionary, dialect, &error);
    if (succeeded && uses.summaries[index].size <= LONGEST_EXPANSION) {
        succeeded =
            expand_definitions(&uses, (struct u32_view){&index, 1}, &regex, &storage, &error);
        if (succeeded) {
            check_place(expansion_origin(&uses, index, regex.size / 2));
            check_place(expansion_origin(&uses, index, regex.size));
        }
    }
    REQUIRE(succeeded == (error.message.count == 0));
    if (!succeeded) {
        check_place(error.at);
    }
    free(storage.items);
    free(error.message.items);
    uses_free(&uses);
}

enum answer {
    ANSWER_INVALID,
    ANSWER_UNKNOWN, // PCRE2 reached a limit
    ANSWER_NO_MATCH,
    ANSWER_MATCH,
};

static enum answer ask_pcre(struct bytes regex, struct bytes subject, struct span *match) {
    int status = 0;
    PCRE2_SIZE offset = 0;
    const uint32_t flags = PCRE2_NO_START_OPTIMIZE | PCRE2_NO_AUTO_POSSESS;
    pcre2_code *code = pcre2_compile(regex.data, regex.size, flags, &status, &offset, NULL);
    if (!code) {
        return status == PCRE2_ERROR_PATTERN_TOO_LARGE ? ANSWER_UNKNOWN : ANSWER_INVALID;
    }
    pcre2_match_data *data = pcre2_match_data_create(1, NULL);
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(context, MATCH_LIMIT);
    status = pcre2_match(code, subject.data, subject.size, 0, 0, data, context);
    if (status >= 0) {
        const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(data);
        *match = (struct span){offsets[0], offsets[1]};
    }
    pcre2_match_context_free(context);
    pcre2_match_data_free(data);
    pcre2_code_free(code);
    if (status >= 0) {
        return ANSWER_MATCH;
    }
    return status == PCRE2_ERROR_NOMATCH ? ANSWER_NO_MATCH : ANSWER_UNKNOWN;
}

// Whether the pattern may have a use; or a verb, a callout or a test of recursion, which belong to
// the whole pattern; or a branch reset, whose groups become separate ones; or a back-reference so
// high that PCRE2 takes it for digits.
static bool may_differ_in_group(struct bytes pattern) {
    static const char *const texts[] = {"%{", "(*", "(?C", "(?(R", "(?|", "\\8", "\\9"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (memmem(pattern.data, pattern.size, texts[i], strlen(texts[i]))) {
            return true;
        }
    }
    return false;
}

static void check_meaning(struct bytes pattern, struct bytes subject) {
    struct span wanted = {0};
    const enum answer alone = ask_pcre(pattern, subject, &wanted);
    if (alone < ANSWER_NO_MATCH || may_differ_in_group(pattern)) {
        return;
    }
    struct dictionary dictionary = {0};
    dictionary_add(&dictionary, &(struct definition){.name = bytes_of("A"), .pattern = pattern});
    const uint32_t index =
        dictionary_add(&dictionary, &(struct definition){.pattern = bytes_of("()\\1%{A}")});
    struct uses uses;
    struct grok_error error = {0};
    struct buffer storage = {0};
    struct bytes regex;
    REQUIRE(uses_follow(&uses, &dictionary, DIALECT_PERL, &error));
    REQUIRE(expand_definitions(&uses, (struct u32_view){&index, 1}, &regex, &storage, &error));
    struct span found = {0};
    const enum answer in_group = ask_pcre(regex, subject, &found);
    if (in_group != ANSWER_UNKNOWN) {
        REQUIRE(in_group == alone && found.start == wanted.start && found.end == wanted.end);
    }
    free(storage.items);
    uses_free(&uses);
    dictionary_free(&dictionary);
}

void fuzz(unsigned flags, struct bytes text) {
    struct rule_file file = rule_file_read(text, "rules");
    const struct definitions *all = &file.definitions;
    if (file.error) {
        REQUIRE(file.error_place.offset <= file.error_place.text.size);
    } else if (all->count > 0) {
        check_reading_back(all);
        struct dictionary dictionary = {0};
        if (flags & 2) {
            builtins_add(&dictionary);
        }
        uint32_t last = 0;
        for (size_t i = 0; i < all->count; i++) {
            last = dictionary_add(&dictionary, &all->items[i]);
            check_meaning(all->items[i].pattern, text);
        }
        check_expansion(&dictionary, last, flags & 1 ? DIALECT_EXTENDED : DIALECT_PERL);
        dictionary_free(&dictionary);
    }
    rule_file_free(&file);
}
