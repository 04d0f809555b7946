#include "syntax/parser.h"

#include "syntax/classes.h"
#include "syntax/spelling.h"

// The size of parser_class's cache, and the most bytes of a class that its hash reads.
#define KNOWN_CLASSES 127
#define LONGEST_HASHED_CLASS 64

struct known_class {
    struct bytes spelling;
    node_id node;
    uint8_t traits;
    bool ignore_case;
    bool is_unicode;
};

bool parser_sees(const struct parser *parser, const char *text) {
    return bytes_start_with(bytes_from(parser->text, parser->at), bytes_of(text));
}

bool parser_take(struct parser *parser, const char *text) {
    if (!parser_sees(parser, text)) {
        return false;
    }
    parser->at += strlen(text);
    return true;
}

uint32_t parser_name_character(struct parser *parser, uint32_t code) {
    const uint32_t first_byte = parser->options->encoding == ENCODING_BYTES ? 0 : UTF8_INVALID;
    const bool is_bom_byte = code == first_byte + 0xFE || code == first_byte + 0xFF;
    parser->report->names_raw_bytes |= code == 0 || is_bom_byte;
    parser->report->names_cr |= code == '\r';
    parser->report->names_escape |= code == '\033';
    return code;
}

uint32_t parser_take_character(struct parser *parser) {
    const struct character character =
        encoding_decode(parser->options->encoding, bytes_from(parser->text, parser->at));
    parser->at += character.length;
    return parser_name_character(parser, character.code);
}

void parser_push_letters(struct parser *parser, bool ignore_case) {
    const struct bytes text = parser->text;
    const node_id *literals = parser->literals[ignore_case];
    VECTOR_RESERVE(&parser->stack, text.size - parser->at);
    node_id *top = parser->stack.items + parser->stack.count;
    size_t at = parser->at;
    for (; at < text.size && is_ascii_alphanumeric(text.data[at]) &&
           literals[text.data[at]] != NODE_EMPTY;
         at++) {
        *top++ = literals[text.data[at]];
    }
    parser->stack.count += at - parser->at;
    parser->at = at;
}

uint32_t parser_control(uint8_t letter) {
    static const uint8_t controls[] = {['a'] = '\a', ['b'] = '\b', ['e'] = 0x1B, ['f'] = '\f',
                                       ['n'] = '\n', ['r'] = '\r', ['t'] = '\t'};
    return controls[letter];
}

static uint32_t digit_value(uint8_t byte) {
    if (byte >= '0' && byte <= '9') {
        return byte - '0';
    }
    const uint32_t letter = (byte | 0x20U) - 'a';
    return letter < 6 ? 10 + letter : UINT32_MAX;
}

uint32_t parser_number(struct bytes text, uint32_t base) {
    uint64_t value = 0;
    for (size_t i = 0; i < text.size && digit_value(text.data[i]) < base; i++) {
        value = MIN(value * base + digit_value(text.data[i]), INT32_MAX);
    }
    return (uint32_t)value;
}

struct counts parser_counts(struct bytes text) {
    const uint32_t min = parser_number(text, 10);
    const size_t comma = bytes_find(text, 0, ',');
    if (comma == text.size) {
        return (struct counts){min, min};
    }
    const struct bytes rest = bytes_from(text, comma + 1);
    const bool bounded = rest.size > 0 && digit_value(rest.data[0]) < 10;
    return (struct counts){min, bounded ? parser_number(rest, 10) : UNBOUNDED};
}

bool parser_counts_are_too_big(struct counts counts) {
    const uint32_t highest = counts.max == UNBOUNDED ? counts.min : counts.max;
    return highest > SYNTAX_MAX_REPEAT;
}

struct counts parser_operator_counts(enum token_kind kind) {
    switch (kind) {
    case TOKEN_PLUS:
        return (struct counts){1, UNBOUNDED};
    case TOKEN_QUESTION:
        return (struct counts){0, 1};
    default:
        return (struct counts){0, UNBOUNDED};
    }
}

node_id parser_fail(struct parser *parser, size_t offset, const char *message) {
    if (!parser_failed(parser)) {
        parser->report->error = (struct remark){message, parser->index, offset};
    }
    parser->at = parser->text.size;
    return NODE_EMPTY;
}

void parser_fail_late(struct parser *parser, size_t offset, const char *message) {
    if (!parser->late_error.text) {
        parser->late_error = (struct remark){message, parser->index, offset};
    }
}

void parser_irregular(struct parser *parser, size_t offset, const char *construct) {
    parser->traits |= TRAIT_IRREGULAR;
    if (!parser->report->irregular.text) {
        parser->report->irregular = (struct remark){construct, parser->index, offset};
    }
}

void parser_descend(struct parser *parser, size_t offset) {
    if (++parser->depth > SYNTAX_MAX_NESTING) {
        parser_fail(parser, offset, "parentheses are nested more than 1000 deep");
    }
}

static struct u32_view pop(struct parser *parser, size_t first_child) {
    const size_t count = parser->stack.count - first_child;
    parser->stack.count = first_child;
    return (struct u32_view){count > 0 ? parser->stack.items + first_child : NULL, count};
}

node_id parser_pop_concat(struct parser *parser, size_t first_child) {
    return tree_concat(parser->tree, pop(parser, first_child));
}

node_id parser_pop_alternate(struct parser *parser, size_t first_child) {
    return tree_alternate(parser->tree, pop(parser, first_child));
}

node_id parser_group(struct parser *parser, uint32_t number, node_id body) {
    const struct syntax_options *options = parser->options;
    if (!options->with_groups || (number >= NUMBERED_GROUPS && !options->with_all_groups)) {
        return body;
    }
    return tree_group(parser->tree, NODE_GROUP, (struct capture){.child = body, .number = number});
}

node_id parser_literal(struct parser *parser, uint32_t code) {
    node_id *literals = parser->literals[parser->options->ignore_case];
    const bool cached = code < COUNT_OF(parser->literals[0]);
    if (cached && literals[code] != NODE_EMPTY) {
        return literals[code];
    }
    if (code >= UTF8_INVALID &&
        (utf8_is_continuation((uint8_t)code) || utf8_length((uint8_t)code) > 1)) {
        parser->traits |= TRAIT_SPLITS_CHARACTERS;
    }
    charset_add(&parser->set, code);
    if (parser->options->ignore_case) {
        classes_fold_posix(&parser->set, parser->options->encoding);
    }
    const node_id node = parser_set(parser, false);
    if (cached) {
        literals[code] = node;
    }
    return node;
}

// The slot for the class that starts the text. The class's end is not known yet, so the hash covers
// the text up to its likely end.
static size_t slot_of_class(struct bytes text, bool ignore_case) {
    const bool is_long = text.data[0] == '[' || (text.size > 2 && text.data[2] == '{');
    const size_t limit = MIN(text.size, is_long ? LONGEST_HASHED_CLASS : 2);
    size_t hash = ignore_case;
    for (size_t at = 0; at < limit; at++) {
        hash = hash * 31 + text.data[at];
        if ((text.data[at] == ']' && text.data[at - 1] != ':') || text.data[at] == '}') {
            break;
        }
    }
    return hash % KNOWN_CLASSES;
}

bool parser_class(struct parser *parser, size_t start, bool ignore_case, class_parser *parse,
                  node_id *node) {
    if (!parser->known_classes) {
        parser->known_classes = allocate_zeroed(KNOWN_CLASSES, sizeof *parser->known_classes);
    }
    const struct bytes rest = bytes_from(parser->text, start);
    struct known_class *known = &parser->known_classes[slot_of_class(rest, ignore_case)];
    if (known->spelling.size > 0 && known->ignore_case == ignore_case &&
        known->is_unicode == parser->has_unicode_classes &&
        bytes_start_with(rest, known->spelling)) {
        parser->at = start + known->spelling.size;
        parser->traits |= known->traits;
        *node = known->node;
        return true;
    }
    const unsigned traits_before = parser->traits;
    parser->traits = 0;
    parser->class_start = start;
    const bool is_expressed = parse(parser, ignore_case, node);
    if (is_expressed) {
        *known = (struct known_class){.spelling = bytes_slice(parser->text, start, parser->at),
                                      .node = *node,
                                      .traits = (uint8_t)parser->traits,
                                      .ignore_case = ignore_case,
                                      .is_unicode = parser->has_unicode_classes};
    }
    parser->traits |= traits_before;
    return is_expressed;
}

node_id parser_set(struct parser *parser, bool inverted) {
    if (inverted) {
        charset_invert(&parser->set, parser->options->encoding);
    }
    if (parser->tree->encoding != parser->options->encoding) {
        return spell_set(parser->tree, &parser->set);
    }
    return tree_set(parser->tree, &parser->set);
}

node_id parser_dot(struct parser *parser, bool with_newline) {
    const bool is_plain = parser->set.count == 0;
    if (is_plain && parser->dots[with_newline] != NODE_EMPTY) {
        return parser->dots[with_newline];
    }
    if (!with_newline) {
        charset_add(&parser->set, '\n');
    }
    const node_id node = parser_set(parser, true);
    if (is_plain) {
        parser->dots[with_newline] = node;
    }
    return node;
}

enum encoding parser_class_encoding(const struct parser *parser) {
    // In a UTF-8 locale, libc puts no byte past ASCII in any class.
    return parser->options->dialect == DIALECT_PERL ? ENCODING_BYTES : parser->options->encoding;
}

node_id parser_assert(struct parser *parser, assertion pairs) {
    struct tree *tree = parser->tree;
    const node_id node = tree_assert(tree, pairs);
    if (tree->sides & ON(SIDE_WORD) && tree->word_set == NODE_EMPTY) {
        classes_add_word(&parser->set, parser_class_encoding(parser));
        tree->word_set = parser_set(parser, false);
    }
    if (tree->sides & ON(SIDE_INVALID_LETTER) && tree->invalid_letter_set == NODE_EMPTY) {
        classes_add_invalid_letters(&parser->set);
        tree->invalid_letter_set = parser_set(parser, false);
    }
    return node;
}

node_id parser_line_end(struct parser *parser, bool multiline) {
    return parser_assert(parser, assertion_line_end(multiline, parser->options->crlf));
}
