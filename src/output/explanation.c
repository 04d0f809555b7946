#include "output/explanation.h"

#include "output/shown_text.h"

#include <stdlib.h>

#define INDENT "    "
// \w has some 770 ranges in Unicode. So many beyond ASCII are listed, and the rest are counted.
#define MOST_RANGES_BEYOND_ASCII 12

static const char *end_of_text(const struct verdict_result *verdict) {
    return verdict->record_id ? "end of record" : "end of file";
}

static void spell_character(struct buffer *out, uint32_t code, enum encoding encoding) {
    const bool is_invalid = code >= UTF8_INVALID;
    const bool is_unicode = encoding == ENCODING_UTF8 && code >= 0x80 && !is_invalid;
    if (is_invalid) {
        buffer_printf(out, "the byte \\x%02X (not valid UTF-8)", code - UTF8_INVALID);
    } else if (is_unicode && (!is_visible(code, encoding) || encoding_width(encoding, code) == 0)) {
        buffer_printf(out, "U+%04X", code);
    } else {
        buffer_add_byte(out, '\'');
        show_character(out, code, encoding);
        buffer_add_byte(out, '\'');
    }
}

void spell_found(struct buffer *out, const struct verdict_result *verdict) {
    const struct explanation *why = verdict->why;
    if (why->after.size == 0) {
        buffer_add(out, bytes_of(end_of_text(verdict)));
    } else if (why->after.data[0] == '\n') {
        buffer_add(out, bytes_of("end of line"));
    } else if (bytes_start_with(why->after, bytes_of("\r\n"))) {
        buffer_add(out, bytes_of("'\\r' (of a CRLF)"));
    } else {
        spell_character(out, encoding_decode(why->encoding, why->after).code, why->encoding);
    }
}

// Sets of characters are lists of bounds here, as in `struct expected`.

// The codes of a set that are in another, or with `are_in_other` false those that are not.
static struct u32_list filter_codes(struct u32_view set, struct u32_view other, bool are_in_other) {
    struct u32_list kept = {0};
    // An odd number of bounds passed means that the code is inside a set.
    for (size_t i = 0, k = 0; i < set.count;) {
        const uint32_t code = k < other.count ? MIN(set.items[i], other.items[k]) : set.items[i];
        i += set.items[i] == code;
        k += k < other.count && other.items[k] == code;
        const bool is_kept = i % 2 == 1 && (k % 2 == 1) == are_in_other;
        if (is_kept != (kept.count % 2 == 1)) {
            u32_push(&kept, code);
        }
    }
    return kept;
}

static size_t count_codes(struct u32_view set) {
    size_t count = 0;
    for (size_t i = 0; i < set.count; i += 2) {
        count += set.items[i + 1] - set.items[i];
    }
    return count;
}

static void spell_in_brackets(struct buffer *out, uint32_t code, enum encoding encoding) {
    if (code > 0 && code < 0x80 && strchr("\\]^-", (int)code)) {
        buffer_add_byte(out, '\\');
    }
    // An accent would join the character before it.
    if (encoding == ENCODING_UTF8 && encoding_width(encoding, code) == 0) {
        buffer_printf(out, "\\x{%X}", code);
    } else {
        show_character(out, code, encoding);
    }
}

// Writes a set that is not empty as a bracket expression of Perl's.
static void spell_brackets(struct buffer *out, struct u32_view set, bool is_negated,
                           enum encoding encoding) {
    const size_t ascii_ranges = u32_lower_bound(set, 0x80 + 1) / 2;
    const size_t ranges = set.count / 2;
    const size_t listed = MIN(ranges, ascii_ranges + MOST_RANGES_BEYOND_ASCII);
    buffer_add(out, bytes_of(is_negated ? "[^" : "["));
    for (size_t i = 0; i < listed; i++) {
        const uint32_t first = set.items[2 * i];
        const uint32_t last = set.items[2 * i + 1] - 1;
        spell_in_brackets(out, first, encoding);
        buffer_add(out, bytes_of(last - first > 1 ? "-" : ""));
        if (last > first) {
            spell_in_brackets(out, last, encoding);
        }
    }
    buffer_add_byte(out, ']');
    if (listed < ranges) {
        buffer_printf(out, " (and %zu more %s beyond ASCII)", ranges - listed,
                      is_negated ? "excluded ranges" : "ranges");
    }
}

// The things that were expected, with a NUL between each two.
struct choices {
    struct buffer text;
    size_t count;
};

static struct buffer *begin_choice(struct choices *choices) {
    if (choices->count++ > 0) {
        buffer_add_byte(&choices->text, '\0');
    }
    return &choices->text;
}

// A set that has most characters is told by those that it lacks. `named` are the characters that
// will be called a line ending.
static void add_characters(struct choices *choices, const struct explanation *why,
                           struct u32_view named) {
    static const uint32_t unicode[] = {0, FIRST_SURROGATE, END_OF_SURROGATES, UTF8_INVALID};
    static const uint32_t bytes[] = {0, 0x100};
    const struct u32_view valid = why->encoding == ENCODING_UTF8
                                      ? (struct u32_view){unicode, COUNT_OF(unicode)}
                                      : (struct u32_view){bytes, COUNT_OF(bytes)};
    const struct u32_view codes = u32_all(&why->expected->codes);
    const struct u32_list unnamed = filter_codes(codes, named, false);
    const struct u32_list listed = filter_codes(u32_all(&unnamed), valid, true);
    const struct u32_list invalid = filter_codes(codes, valid, false);
    const struct u32_list lacking = filter_codes(valid, codes, false);
    const size_t count = count_codes(u32_all(&listed));
    if (lacking.count == 0) {
        buffer_add(begin_choice(choices), bytes_of("any character"));
    } else if (count > count_codes(u32_all(&lacking))) {
        spell_brackets(begin_choice(choices), u32_all(&lacking), true, why->encoding);
    } else if (count > 1) {
        spell_brackets(begin_choice(choices), u32_all(&listed), false, why->encoding);
    } else if (count == 1) {
        spell_character(begin_choice(choices), listed.items[0], why->encoding);
    }
    if (invalid.count > 0) {
        buffer_add(begin_choice(choices), bytes_of("a byte of "));
        spell_brackets(&choices->text, u32_all(&invalid), false, why->encoding);
    }
    free(unnamed.items);
    free(listed.items);
    free(invalid.items);
    free(lacking.items);
}

void spell_expected(struct buffer *out, const struct verdict_result *verdict) {
    static const uint32_t line_endings[] = {'\n', '\n' + 1, '\r', '\r' + 1};
    const struct expected *expected = verdict->why->expected;
    const bool has_lf = expected_has(expected, '\n');
    struct choices choices = {0};
    add_characters(&choices, verdict->why,
                   (struct u32_view){line_endings, expected->cr_needs_lf ? 4 : 2});
    // The sequence of a record has no lines.
    if (!verdict->record_id && (has_lf || expected->cr_needs_lf)) {
        buffer_add(begin_choice(&choices), bytes_of("end of line"));
        if (expected->cr_needs_lf) {
            buffer_add(&choices.text, bytes_of(has_lf ? " (LF or CRLF)" : " (CRLF only)"));
        }
    }
    if (expected->end) {
        buffer_add(begin_choice(&choices), bytes_of(end_of_text(verdict)));
    }
    buffer_add(out, bytes_of(choices.count == 0 ? "nothing, for no text is a member" : ""));
    const char *choice = buffer_string(&choices.text);
    for (size_t i = 0; i < choices.count; i++, choice += strlen(choice) + 1) {
        const char *separator = i + 1 < choices.count ? ", " : " or ";
        buffer_printf(out, "%s%s", i > 0 ? separator : "", choice);
    }
    free(choices.text.items);
}

void spell_reason(struct buffer *out, const struct verdict_result *verdict) {
    static const char *const without_place[] = {
        [LACKS_MATCH] = "no part of it matches",
        [LACKS_REQUIRED_MATCH] = "no part of it matches --and",
        [HAS_EXCLUDED_MATCH] = "a part of it matches --and-not"};
    const struct explanation *why = verdict->why;
    if (why->kind != FAILS_AT_PLACE) {
        buffer_add(out, bytes_of(without_place[why->kind]));
        return;
    }
    buffer_add(out, bytes_of("found "));
    spell_found(out, verdict);
    buffer_add(out, bytes_of(", expected "));
    spell_expected(out, verdict);
    for (size_t i = 0; i < why->definition_count; i++) {
        buffer_add(out, bytes_of(", in "));
        buffer_add(out, why->definitions[i]);
    }
}

const char *words_for_cause(enum likely_cause cause) {
    static const char *const words[] = {
        [CAUSE_CRLF] =
            "the file has CRLF line endings, and the pattern allows only \\n; \\r?\\n allows both",
        [CAUSE_BOM] =
            "the file starts with a byte-order mark, which --member=exact and -U take as text",
        [CAUSE_BASIC_SYNTAX] = "-E is missing; without it, ( ) | + ? and { } are plain characters",
        [CAUSE_EMPTY_LINE] =
            "the line above is empty, which only the last line of the file may be"};
    return words[cause];
}

// Takes off the line ending, but leaves its CR if that is the character that was found.
static struct bytes shown_after_place(struct bytes after) {
    if (bytes_end_with(after, bytes_of("\r\n")) && after.size > 2) {
        after.size -= 2;
    } else if (bytes_end_with(after, bytes_of("\n"))) {
        after.size--;
    }
    return after;
}

void spell_explanation(struct buffer *out, const struct verdict_result *verdict) {
    const struct explanation *why = verdict->why;
    buffer_add(out, bytes_of(INDENT));
    if (why->kind == FAILS_AT_PLACE) {
        const size_t column =
            show_excerpt(out, why->before, shown_after_place(why->after), why->encoding);
        buffer_printf(out, "\n" INDENT "%*s^ ", (int)column, "");
    }
    spell_reason(out, verdict);
    buffer_add_byte(out, '\n');
    if (words_for_cause(why->cause)) {
        buffer_printf(out, INDENT "likely cause: %s\n", words_for_cause(why->cause));
    }
}
