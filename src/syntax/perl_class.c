#include "syntax/perl_class.h"

#include "syntax/classes.h"

#include <stdlib.h>

// The digits of \xHH, \x{H}, \OOO or \o{O}.
static uint32_t escaped_number(struct bytes escape, uint32_t base) {
    size_t at = 1;
    while (at < escape.size && strchr("xo{", escape.data[at])) {
        at++;
    }
    return parser_number(bytes_from(escape, at), base);
}

// The character of \cX.
static uint32_t caret_control(uint32_t letter) {
    const uint32_t capital = letter >= 'a' && letter <= 'z' ? letter - 0x20 : letter;
    return capital ^ 0x40;
}

bool perl_character(struct parser *parser, struct token token, uint32_t *code) {
    const struct bytes spelling = bytes_slice(parser->text, token.start, token.end);
    switch (token.kind) {
    case TOKEN_CHARACTER:
        *code = parser_take_character(parser);
        break;
    case TOKEN_CONTROL:
        *code = parser_control(spelling.data[1]);
        break;
    case TOKEN_CARET_CONTROL:
        *code = caret_control(spelling.data[2]);
        break;
    case TOKEN_HEX:
    case TOKEN_OCTAL:
        *code = escaped_number(spelling, token.kind == TOKEN_HEX ? 16 : 8);
        break;
    default:
        return false;
    }
    parser_name_character(parser, *code);
    const uint32_t limit = parser->options->encoding == ENCODING_BYTES ? 256 : UTF8_INVALID;
    return *code < limit;
}

static void add_spaces(struct u32_list *set, enum encoding encoding, bool vertical) {
    static const uint32_t horizontals[][2] = {{'\t', '\t'},     {' ', ' '},       {0xA0, 0xA0},
                                              {0x1680, 0x1680}, {0x180E, 0x180E}, {0x2000, 0x200A},
                                              {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000}};
    static const uint32_t verticals[][2] = {{'\n', '\r'}, {0x85, 0x85}, {0x2028, 0x2029}};
    const uint32_t(*ranges)[2] = vertical ? verticals : horizontals;
    const size_t count = vertical ? COUNT_OF(verticals) : COUNT_OF(horizontals);
    for (size_t i = 0; i < count; i++) {
        if (encoding != ENCODING_BYTES || ranges[i][0] < 256) {
            charset_add_range(set, ranges[i][0], ranges[i][1]);
        }
    }
}

static bool is_named(struct bytes name, const char *wanted) {
    return bytes_equal(name, bytes_of(wanted));
}

static bool add_named(const struct parser *parser, struct bytes name, bool ignore_case,
                      struct u32_list *set) {
    if (is_named(name, "word")) {
        classes_add_word(set, parser_class_encoding(parser));
        return true;
    }
    if (is_named(name, "ascii")) {
        charset_add_range(set, 0, 0x7F);
        return true;
    }
    if (ignore_case && (is_named(name, "upper") || is_named(name, "lower"))) {
        name = bytes_of("alpha");
    }
    return classes_add(set, parser_class_encoding(parser), name);
}

static bool add_escaped(const struct parser *parser, uint8_t letter, struct u32_list *set) {
    switch (letter | 0x20) {
    case 'd':
        return add_named(parser, bytes_of("digit"), false, set);
    case 'w':
        return add_named(parser, bytes_of("word"), false, set);
    case 's':
        return add_named(parser, bytes_of("space"), false, set);
    case 'n':
        charset_add(set, '\n');
        return true;
    case 'h':
    case 'v':
        add_spaces(set, parser->options->encoding, (letter | 0x20) == 'v');
        return true;
    default:
        return false;
    }
}

bool perl_unicode_class(const struct parser *parser, struct bytes spelling, bool ignore_case,
                        struct u32_list *set) {
    const struct syntax_options *options = parser->options;
    if (!options->resolve_property) {
        return false;
    }
    struct buffer pattern = {0};
    buffer_add(&pattern, bytes_of(parser->has_unicode_classes ? "(*UCP)[" : "["));
    buffer_add(&pattern, spelling);
    buffer_add_byte(&pattern, ']');
    const bool is_known =
        options->resolve_property(set, buffer_bytes(&pattern), options->encoding, ignore_case);
    free(pattern.items);
    return is_known;
}

static bool needs_properties(const struct parser *parser, struct token token) {
    if (token.kind == TOKEN_CLASS) {
        return parser->has_unicode_classes && strchr("dDsSwW", parser->text.data[token.start + 1]);
    }
    return token.kind == TOKEN_PROPERTY ||
           (token.kind == TOKEN_POSIX_CLASS && parser->has_unicode_classes);
}

bool perl_class(struct parser *parser, struct token token, bool ignore_case, struct u32_list *set) {
    const struct syntax_options *options = parser->options;
    const struct bytes spelling = bytes_slice(parser->text, token.start, token.end);
    if (needs_properties(parser, token)) {
        return perl_unicode_class(parser, spelling, ignore_case, set);
    }
    struct u32_list characters = {0};
    bool known = false;
    bool inverted = false;
    if (token.kind == TOKEN_CLASS) {
        inverted = spelling.data[1] < 'a';
        known = add_escaped(parser, spelling.data[1], &characters);
    } else if (token.kind == TOKEN_POSIX_CLASS) {
        inverted = spelling.data[2] == '^';
        const struct bytes name = bytes_slice(spelling, inverted ? 3 : 2, spelling.size - 2);
        known = add_named(parser, name, ignore_case, &characters);
    }
    if (inverted) {
        charset_invert(&characters, options->encoding);
    }
    u32_append(set, u32_all(&characters));
    free(characters.items);
    return known;
}

static struct token take_token(struct parser *parser) {
    const struct token token = lex_perl_bracket(parser->text, parser->at);
    parser->at = token.end;
    return token;
}

// Characters and ranges go to parser->set, which is folded later; classes are not folded.
static bool parse_item(struct parser *parser, struct token token, bool ignore_case,
                       struct u32_list *classes) {
    uint32_t first = ']';
    if (token.kind != TOKEN_CLOSE) {
        if (!perl_character(parser, token, &first)) {
            return perl_class(parser, token, ignore_case, classes);
        }
    }
    uint32_t last = first;
    if (parser_sees(parser, "-") && !parser_sees(parser, "-]")) {
        parser->at++;
        if (!perl_character(parser, take_token(parser), &last)) {
            return false;
        }
    }
    charset_add_range(&parser->set, first, last);
    return true;
}

bool perl_bracket(struct parser *parser, bool ignore_case, node_id *node) {
    const bool inverted = parser_take(parser, "^");
    struct u32_list classes = {0};
    struct token token = take_token(parser);
    bool known = true;
    do {
        known = parse_item(parser, token, ignore_case, &classes);
        token = take_token(parser);
    } while (known && token.kind != TOKEN_CLOSE);
    if (ignore_case) {
        classes_fold_perl(&parser->set, parser->options->encoding);
    }
    u32_append(&parser->set, u32_all(&classes));
    free(classes.items);
    *node = parser_set(parser, inverted);
    return known;
}
