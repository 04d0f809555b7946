#include "input/gitignore/glob_bracket.h"

#include "input/gitignore/ascii_case.h"

struct named_class {
    const char *name;
    const char *ranges; // the first and the last byte of each
};

// No path has a NUL, so `cntrl` can do without it. Git's `space` lacks \v and \f.
static const struct named_class classes[] = {
    {"alnum", "09AZaz"},   {"alpha", "AZaz"},       {"blank", "\t\t  "}, {"cntrl", "\1\37\177\177"},
    {"digit", "09"},       {"graph", "!~"},         {"lower", "az"},     {"print", " ~"},
    {"punct", "!/:@[`{~"}, {"space", "\t\n\r\r  "}, {"upper", "AZ"},     {"xdigit", "09AFaf"},
};

struct bracket_parser {
    struct bytes rest;
    bool ignores_case;
    struct byte_set listed; // before negation. If case is ignored, only lower case counts.
    uint8_t range_start;    // the byte that a `-` would start a range from, or zero
};

// Git lowers the case of ranges and classes, but not that of a single byte.
static void add_range(struct bracket_parser *parser, uint8_t first, uint8_t last) {
    for (unsigned byte = first; byte <= last; byte++) {
        bits_set(parser->listed.words,
                 parser->ignores_case ? ascii_lower((uint8_t)byte) : (uint8_t)byte);
    }
    parser->range_start = 0;
}

static bool add_class(struct bracket_parser *parser, struct bytes name) {
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (bytes_equal(name, bytes_of(classes[i].name))) {
            for (const char *range = classes[i].ranges; *range; range += 2) {
                add_range(parser, (uint8_t)range[0], (uint8_t)range[1]);
            }
            return true;
        }
    }
    return false;
}

// Takes a byte, with the backslash that may be before it. Returns zero at the end of the text.
static uint8_t take_byte(struct bytes *text) {
    const size_t at = bytes_start_with(*text, bytes_of("\\")) ? 1 : 0;
    if (at >= text->size) {
        return 0;
    }
    const uint8_t byte = text->data[at];
    *text = bytes_from(*text, at + 1);
    return byte;
}

// Takes a class, the second half of a range, or a byte. Returns false if it is malformed.
static bool take_element(struct bracket_parser *parser) {
    const struct bytes rest = parser->rest;
    if (bytes_start_with(rest, bytes_of("[:"))) {
        const size_t end = bytes_find(rest, 2, ']');
        if (end == rest.size) {
            return false;
        }
        if (end > 2 && rest.data[end - 1] == ':') {
            parser->rest = bytes_from(rest, end + 1);
            return add_class(parser, bytes_slice(rest, 2, end - 1));
        }
    }
    if (parser->range_start && rest.size > 1 && rest.data[0] == '-' && rest.data[1] != ']') {
        parser->rest = bytes_from(rest, 1);
        const uint8_t last = take_byte(&parser->rest);
        add_range(parser, parser->range_start, last);
        return last != 0;
    }
    parser->range_start = take_byte(&parser->rest);
    bits_set(parser->listed.words, parser->range_start);
    return parser->range_start != 0;
}

bool glob_bracket_take(struct byte_set *bracket, struct bytes *text, bool ignores_case) {
    const bool is_negated = text->size > 0 && (text->data[0] == '!' || text->data[0] == '^');
    struct bracket_parser parser = {.rest = bytes_from(*text, is_negated ? 1 : 0),
                                    .ignores_case = ignores_case};
    // A `]` that comes first is an element.
    do {
        if (!take_element(&parser)) {
            return false;
        }
    } while (!bytes_start_with(parser.rest, bytes_of("]")));
    *text = bytes_from(parser.rest, 1);

    *bracket = (struct byte_set){0};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        const uint8_t compared = ignores_case ? ascii_lower((uint8_t)byte) : (uint8_t)byte;
        if (byte != '/' && bits_test(parser.listed.words, compared) != is_negated) {
            bits_set(bracket->words, byte);
        }
    }
    return true;
}
