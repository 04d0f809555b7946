// PROSITE notation, such as <M-x(2,4)-[ST]-{P}-[G>].
//
// The ambiguous residues mean what they do to ScanProsite. In a pattern, B is [NDB] and Z is [QEZ].
// In a sequence, B also matches an element that lists N or D, and Z one that lists Q or E.
#include "syntax/classes.h"
#include "syntax/lexer.h"
#include "syntax/parser.h"

static bool lists(struct bytes element, int capital) {
    return memchr(element.data, capital, element.size) ||
           memchr(element.data, capital | 0x20, element.size);
}

// `family` is an ambiguous residue, and then the two that it stands for.
static void add_family(struct u32_list *set, struct bytes element, bool inverted,
                       const char family[3]) {
    if (lists(element, family[0])) {
        charset_add(set, (uint8_t)family[1]);
        charset_add(set, (uint8_t)family[2]);
    } else if (!inverted && (lists(element, family[1]) || lists(element, family[2]))) {
        charset_add(set, (uint8_t)family[0]);
    }
}

static node_id residues(struct parser *parser, struct bytes element, bool inverted) {
    if (lists(element, 'X')) {
        return parser_dot(parser, false);
    }
    for (char residue = 'A'; residue <= (char)'Z'; residue++) {
        if (lists(element, residue)) {
            charset_add(&parser->set, (uint8_t)residue);
        }
    }
    add_family(&parser->set, element, inverted, "BND");
    add_family(&parser->set, element, inverted, "ZQE");
    if (parser->options->ignore_case) {
        classes_fold_posix(&parser->set, parser->options->encoding);
    }
    return inverted ? parser_dot(parser, false) : parser_set(parser, false);
}

static node_id terminus(struct parser *parser, bool is_start) {
    const bool multiline = parser->options->multiline;
    return is_start ? parser_assert(parser, assertion_line_start(multiline))
                    : parser_line_end(parser, multiline);
}

// Returns the next token that is not a separator, and moves the cursor past it.
static struct token take(struct parser *parser) {
    struct token token = lex_prosite(parser->text, parser->at);
    if (token.kind == TOKEN_IGNORED) {
        token = lex_prosite(parser->text, token.end);
    }
    parser->at = token.end;
    return token;
}

static node_id parse_count(struct parser *parser, node_id element) {
    const struct token token = lex_prosite(parser->text, parser->at);
    if (token.kind != TOKEN_INTERVAL && token.kind != TOKEN_STAR) {
        return element;
    }
    parser->at = token.end;
    if (token.kind == TOKEN_STAR) {
        return tree_repeat(parser->tree, element, 0, UNBOUNDED);
    }
    const struct counts counts =
        parser_counts(bytes_slice(parser->text, token.start + 1, token.end));
    if (counts.min > counts.max) {
        return parser_fail(parser, token.start, "the range's first count is above its second");
    }
    if (parser_counts_are_too_big(counts)) {
        return parser_fail(parser, token.start, "a count may be at most 32767");
    }
    return tree_repeat(parser->tree, element, counts.min, counts.max);
}

static node_id parse_element(struct parser *parser, struct token token) {
    const struct bytes element = bytes_slice(parser->text, token.start, token.end);
    node_id node = residues(parser, element, token.kind == TOKEN_NONE_OF);
    for (const char *end = "<>"; *end != '\0'; end++) {
        if (memchr(element.data, *end, element.size)) {
            node = tree_alternate(parser->tree, TREE_NODES(node, terminus(parser, *end == '<')));
        }
    }
    return parse_count(parser, node);
}

static const char *describe_stray(uint8_t byte) {
    switch (byte) {
    case '[':
        return "[ needs residues and a closing ]";
    case '{':
        return "{ needs residues and a closing }";
    case '(':
    case '*':
        return "a count must follow an element, as in x(3) or x(2,4)";
    case '<':
        return "< must start the pattern";
    default:
        return "this is not PROSITE notation";
    }
}

node_id parse_prosite(struct parser *parser) {
    const size_t first_child = parser->stack.count;
    struct token token = take(parser);
    if (token.kind == TOKEN_CARET) {
        parser_push(parser, terminus(parser, true));
        token = take(parser);
    }
    const size_t first = token.start;
    for (; token.kind == TOKEN_ANY_OF || token.kind == TOKEN_NONE_OF; token = take(parser)) {
        parser_push(parser, parse_element(parser, token));
    }
    const bool is_empty = token.start == first;
    const size_t body_end = token.start;
    if (token.kind == TOKEN_DOLLAR) {
        parser_push(parser, terminus(parser, false));
        token = take(parser);
    }
    if (token.kind == TOKEN_DOT) {
        token = take(parser);
    }
    if (token.kind != TOKEN_END) {
        parser_fail(parser, token.start,
                    token.start > body_end ? "nothing may follow > or the final dot"
                                           : describe_stray(parser->text.data[token.start]));
    } else if (is_empty) {
        parser_fail(parser, first, "a PROSITE pattern needs at least one element");
    }
    return parser_pop_concat(parser, first_child);
}
