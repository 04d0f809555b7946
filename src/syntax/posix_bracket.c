// POSIX bracket expressions, such as [^]a-z[:digit:]-].
#include "syntax/classes.h"
#include "syntax/collation.h"
#include "syntax/parser.h"

#include <stdlib.h>

#define UNMATCHED "Unmatched [, [^, [:, [., or [="
#define BAD_RANGE "Invalid range end"
#define BAD_COLLATION "Invalid collation character"

enum element_kind {
    ELEMENT_CHARACTER,
    ELEMENT_CLASS,       // already added to the set; it cannot be an end of a range
    ELEMENT_LOCALE_ONLY, // an equivalence class or a collating element that only libc knows
};

struct element {
    enum element_kind kind;
    uint32_t code;
};

static struct element named_class(struct parser *parser, size_t start, struct bytes name) {
    const bool cased = bytes_equal(name, bytes_of("upper")) || bytes_equal(name, bytes_of("lower"));
    if (cased && parser->options->ignore_case) {
        name = bytes_of("alpha");
    }
    if (!classes_add(&parser->set, parser->options->encoding, name)) {
        parser_fail(parser, start, "Invalid character class name");
    }
    return (struct element){ELEMENT_CLASS, 0};
}

// Reads [:name:], [.name.] or [=name=], from just past its first two bytes.
static struct element parse_named(struct parser *parser, size_t open, const char *closer) {
    const size_t first = parser->at;
    while (!parser_at_end(parser) && !parser_sees(parser, closer)) {
        parser->at++;
    }
    const struct bytes name = bytes_slice(parser->text, first, parser->at);
    if (!parser_take(parser, closer)) {
        parser_fail(parser, open, UNMATCHED);
        return (struct element){ELEMENT_CLASS, 0};
    }
    if (closer[0] == ':') {
        return named_class(parser, first, name);
    }
    if (collation_is_active() && (closer[0] == '=' || name.size != 1)) {
        parser_irregular(parser, first - 2, "a collating element or equivalence class");
        return (struct element){ELEMENT_LOCALE_ONLY, 0};
    }
    if (name.size != 1) {
        parser_fail(parser, first, BAD_COLLATION);
        return (struct element){ELEMENT_CLASS, 0};
    }
    if (closer[0] == '=') {
        charset_add(&parser->set, name.data[0]);
        return (struct element){ELEMENT_CLASS, name.data[0]};
    }
    return (struct element){ELEMENT_CHARACTER, name.data[0]};
}

static struct element parse_element(struct parser *parser, size_t open) {
    if (parser_take(parser, "[:")) {
        return parse_named(parser, open, ":]");
    }
    if (parser_take(parser, "[.")) {
        return parse_named(parser, open, ".]");
    }
    if (parser_take(parser, "[=")) {
        return parse_named(parser, open, "=]");
    }
    const bool sees_control =
        parser_sees(parser, "\\n") || parser_sees(parser, "\\r") || parser_sees(parser, "\\t");
    if (parser->options->multiline && sees_control) {
        const uint32_t control = parser_control(parser->text.data[parser->at + 1]);
        parser->at += 2;
        return (struct element){ELEMENT_CHARACTER, parser_name_character(parser, control)};
    }
    return (struct element){ELEMENT_CHARACTER, parser_take_character(parser)};
}

static bool is_digit(uint32_t code) {
    return code >= '0' && code <= '9';
}

// Under -i, glibc compares the capital of a character with the capitals of the range's ends.
static void add_range_of_capitals(struct parser *parser, uint32_t first, uint32_t last) {
    struct u32_list range = {0};
    collation_add_range(&range, parser->options->encoding, first, last);
    classes_keep_capitals(&range, parser->options->encoding);
    u32_append(&parser->set, u32_all(&range));
    free(range.items);
}

// In a locale that orders by code, glibc takes an invalid byte for that character of Latin-1.
static uint32_t code_of_end(uint32_t end) {
    return end >= UTF8_INVALID && !collation_is_active() ? end - UTF8_INVALID : end;
}

static uint32_t capital_of_end(const struct syntax_options *options, uint32_t end) {
    return options->ignore_case && end < UTF8_INVALID ? classes_upper(options->encoding, end)
                                                      : code_of_end(end);
}

static bool is_beyond_ascii(uint32_t code) {
    return code >= 0x80 && code < UTF8_INVALID;
}

static void add_range(struct parser *parser, size_t start, uint32_t from, uint32_t to) {
    const struct syntax_options *options = parser->options;
    const enum encoding encoding = options->encoding;
    const uint32_t first = code_of_end(from);
    const uint32_t last = code_of_end(to);
    const uint32_t low = capital_of_end(options, from);
    const uint32_t high = capital_of_end(options, to);
    const uint32_t low_position = collation_position(encoding, low);
    const uint32_t high_position = collation_position(encoding, high);
    const bool by_code = !collation_is_active();
    // glibc has no order for the non-ASCII characters of C.UTF-8. Unless it must be strict, this
    // parser orders them by code.
    const bool unordered = encoding == ENCODING_UTF8 && by_code && options->strict &&
                           (is_beyond_ascii(from) || is_beyond_ascii(to));
    // Where both ends are ASCII letters of one case, a range of codes and one of capitals agree.
    const bool is_plain = by_code && first - low == last - high && last < 0x80 && last - first < 26;
    if (unordered || low_position == UINT32_MAX || high_position == UINT32_MAX) {
        parser_fail(parser, start, BAD_COLLATION);
    } else if (low_position > high_position) {
        parser_fail(parser, start, BAD_RANGE);
    } else if (is_plain || (is_digit(first) && is_digit(last))) {
        charset_add_range(&parser->set, first, last);
    } else if (!options->ignore_case ||
               (by_code && encoding == ENCODING_BYTES && !options->for_spans)) {
        parser->traits |= options->ignore_case ? TRAIT_SPANS_DIFFER : 0U;
        collation_add_range(&parser->set, encoding, first, last);
    } else {
        add_range_of_capitals(parser, low, high);
    }
}

// Whether a hyphen is next that makes a range: one that is not the last thing in the brackets.
static bool sees_range(const struct parser *parser) {
    return parser_sees(parser, "-") && !parser_sees(parser, "-]") &&
           parser->at + 1 < parser->text.size;
}

// Adds one character, class or range. Returns false if only libc can tell what it holds.
static bool parse_item(struct parser *parser, size_t open, bool *plain) {
    const size_t start = parser->at;
    const struct element first = parse_element(parser, open);
    *plain &= first.kind == ELEMENT_CHARACTER && parser->at - start <= UTF8_MAX_LENGTH;
    if (!sees_range(parser)) {
        // An invalid byte in brackets matches nothing.
        if (first.kind == ELEMENT_CHARACTER && first.code < UTF8_INVALID) {
            charset_add(&parser->set, first.code);
        }
        return first.kind != ELEMENT_LOCALE_ONLY;
    }
    *plain = false;
    parser->at++;
    const struct element last = parse_element(parser, open);
    if (first.kind == ELEMENT_CLASS || last.kind == ELEMENT_CLASS) {
        parser_fail(parser, start, BAD_RANGE);
    } else if (first.kind == ELEMENT_CHARACTER && last.kind == ELEMENT_CHARACTER) {
        add_range(parser, start, first.code, last.code);
    }
    if (parser_sees(parser, "-") && !parser_sees(parser, "-]")) {
        parser_fail(parser, parser->at, BAD_RANGE);
    }
    return first.kind != ELEMENT_LOCALE_ONLY && last.kind != ELEMENT_LOCALE_ONLY;
}

// Whether plain characters look like the inside of a class that lacks its outer brackets.
static bool looks_like_class(struct bytes inside) {
    size_t colons = 0;
    while (colons < inside.size && inside.data[colons] == ':') {
        colons++;
    }
    return colons > 0 && colons < inside.size && inside.data[inside.size - 1] == ':';
}

bool parse_posix_bracket(struct parser *parser, bool ignore_case, node_id *node) {
    const size_t open = parser->at - 1;
    const bool inverted = parser_take(parser, "^");
    const size_t first = parser->at;
    bool known = true;
    bool plain = true;
    while (parser->at == first || !parser_sees(parser, "]")) {
        if (parser_at_end(parser)) {
            parser->set.count = 0;
            *node = parser_fail(parser, open,
                                parser->at == first ? "Invalid regular expression" : UNMATCHED);
            return false;
        }
        known &= parse_item(parser, open, &plain);
    }
    const struct bytes inside = bytes_slice(parser->text, first, parser->at);
    parser_take(parser, "]");
    if (plain && looks_like_class(inside)) {
        parser_fail_late(parser, open, "character class syntax is [[:space:]], not [:space:]");
    }
    if (ignore_case) {
        classes_fold_posix(&parser->set, parser->options->encoding);
    }
    const node_id set = parser_set(parser, inverted);
    *node = known ? set : tree_anything(parser->tree);
    return known;
}
