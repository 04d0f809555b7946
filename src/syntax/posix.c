// Basic and extended regular expressions, with GNU's additions and GNU's error messages.
//
// The two dialects differ in spelling, which the lexers hide, and in what an operator means where
// it has no operand: a basic pattern takes it literally, an extended one applies it to nothing.
#include "base/invariant.h"
#include "syntax/classes.h"
#include "syntax/lexer.h"
#include "syntax/parser.h"

struct posix {
    struct parser *parser;
    bool basic;
    unsigned groups; // opened so far
    unsigned closed; // a bit for each of the first nine groups that can be referred to here
    node_id bodies[NUMBERED_GROUPS]; // of the first nine groups, by number
    // glibc reads the ) of "(*)" as a character, and then wants another. This is the offset of such
    // a character while the other has not come, or NO_OFFSET.
    size_t literal_close;
};

// What stands before a token in its branch.
struct place {
    size_t first_child;    // where the branch's nodes start on the stack
    bool operand;          // something other than anchors
    bool after_atom;       // an operand, with no anchor after it
    bool after_bare_brace; // a { without an operand: a character to GNU grep, and nothing to glibc
};

static node_id parse_alternatives(struct posix *posix);

static struct token peek(const struct posix *posix) {
    const struct parser *parser = posix->parser;
    return posix->basic ? lex_basic(parser->text, parser->at)
                        : lex_extended(parser->text, parser->at);
}

static bool ends_branch(const struct posix *posix, struct token token) {
    return token.kind == TOKEN_END || token.kind == TOKEN_OR ||
           (token.kind == TOKEN_CLOSE && (posix->basic || posix->parser->depth > 0));
}

static uint8_t last_byte(const struct parser *parser, struct token token) {
    return parser->text.data[token.end - 1];
}

static node_id parse_group(struct posix *posix, struct token open) {
    struct parser *parser = posix->parser;
    const unsigned group = ++posix->groups;
    parser_descend(parser, open.start);
    const node_id body = parse_alternatives(posix);
    parser->depth--;
    const struct token close = peek(posix);
    if (close.kind != TOKEN_CLOSE) {
        return parser_fail(parser, open.start, "Unmatched ( or \\(");
    }
    parser->at = close.end;
    if (group < COUNT_OF(posix->bodies)) {
        posix->closed |= 1U << group;
        posix->bodies[group] = body;
    }
    return parser_group(parser, group, body);
}

// Stands in for the reference with a superset: the group's own language, where that is cheap.
static node_id back_reference(struct posix *posix, struct token token) {
    struct parser *parser = posix->parser;
    const unsigned group = last_byte(parser, token) - '0';
    if (!(posix->closed >> group & 1)) {
        return parser_fail(parser, token.start, "Invalid back reference");
    }
    if (parser->options->with_groups) {
        return tree_group(
            parser->tree, NODE_REFERENCE,
            (struct capture){posix->bodies[group], group, parser->options->ignore_case});
    }
    parser_irregular(parser, token.start, "a back-reference");
    const struct node *body = tree_node(parser->tree, posix->bodies[group]);
    const bool is_cheap = !body->has_dead_ends && body->size <= 64;
    return is_cheap ? posix->bodies[group] : tree_anything(parser->tree);
}

static bool parse_escaped_class(struct parser *parser, bool ignore_case, node_id *node) {
    (void)ignore_case;
    const uint8_t letter = parser->text.data[parser->at - 1];
    if ((letter | 0x20) == 'w') {
        classes_add_word(&parser->set, parser->options->encoding);
    } else {
        classes_add(&parser->set, parser->options->encoding, bytes_of("space"));
    }
    *node = parser_set(parser, letter < 'a');
    return true;
}

static node_id parse_class(struct parser *parser, struct token token) {
    node_id node = NODE_EMPTY;
    parser_class(parser, token.start, parser->options->ignore_case,
                 token.kind == TOKEN_BRACKET ? parse_posix_bracket : parse_escaped_class, &node);
    return node;
}

static node_id escaped_anchor(struct parser *parser, uint8_t letter) {
    if (letter != '`' && letter != '\'') {
        parser->traits |= TRAIT_WORD_ANCHOR;
    }
    const bool utf8 = parser->tree->encoding == ENCODING_UTF8;
    const unsigned word = ON(SIDE_WORD) | (utf8 ? ON(SIDE_INVALID_LETTER) : 0);
    switch (letter) {
    case '<':
        return parser_assert(parser, assertion_word_start(word));
    case '>':
        return parser_assert(parser, assertion_word_end(word));
    case '`':
        return parser_assert(parser, assertion_line_start(false));
    case '\'':
        return parser_assert(parser, assertion_line_end(false, false));
    default:
        return parser_assert(parser, assertion_word_boundary(word, letter == 'b'));
    }
}

static node_id parse_atom(struct posix *posix, struct token token) {
    struct parser *parser = posix->parser;
    switch (token.kind) {
    case TOKEN_CHARACTER:
        return parser_literal(parser, parser_take_character(parser));
    case TOKEN_DOT:
        return parser_dot(parser, !parser->options->multiline);
    case TOKEN_BRACKET:
    case TOKEN_CLASS:
        return parse_class(parser, token);
    case TOKEN_OPEN:
        return parse_group(posix, token);
    case TOKEN_BACK_REFERENCE:
        return back_reference(posix, token);
    case TOKEN_LONE_BACKSLASH:
        return parser_fail(parser, token.start, "Trailing backslash");
    case TOKEN_CONTROL:
        if (parser->options->multiline) {
            const uint32_t control = parser_control(last_byte(parser, token));
            return parser_literal(parser, parser_name_character(parser, control));
        }
        break;
    case TOKEN_CLOSE:
        posix->literal_close = NO_OFFSET;
        break;
    default:
        break;
    }
    return parser_literal(parser, last_byte(parser, token));
}

// Returns NODE_EMPTY if the token is no anchor where it stands.
static node_id parse_anchor(struct posix *posix, struct token token, struct place place) {
    struct parser *parser = posix->parser;
    const bool multiline = parser->options->multiline;
    if (token.kind == TOKEN_ANCHOR) {
        return escaped_anchor(parser, last_byte(parser, token));
    }
    if (token.kind == TOKEN_CARET && (!posix->basic || parser->stack.count == place.first_child)) {
        return parser_assert(parser, assertion_line_start(multiline));
    }
    if (token.kind == TOKEN_DOLLAR && (!posix->basic || ends_branch(posix, peek(posix)))) {
        return parser_line_end(parser, multiline);
    }
    return NODE_EMPTY;
}

static size_t brace_end(const struct posix *posix, struct token token) {
    return token.start + (posix->basic ? 2 : 1);
}

static struct counts counts_of(const struct posix *posix, struct token token) {
    if (token.kind == TOKEN_INTERVAL) {
        return parser_counts(bytes_slice(posix->parser->text, brace_end(posix, token), token.end));
    }
    return parser_operator_counts(token.kind);
}

static void warn_of_no_operand(struct parser *parser, enum token_kind kind) {
    static const char *const warnings[] = {[TOKEN_STAR] = "* at start of expression",
                                           [TOKEN_PLUS] = "+ at start of expression",
                                           [TOKEN_QUESTION] = "? at start of expression",
                                           [TOKEN_INTERVAL] = "{...} at start of expression"};
    ASSERT(token_is_quantifier(kind));
    if (!parser->late_error.text) {
        VECTOR_PUSH(&parser->report->warnings, warnings[kind]);
    }
}

// Whether glibc, having read a basic pattern's opening brace, meets the end of the pattern before
// it gives up. It stops at the closing brace, and at a comma that does not follow a first count.
static bool runs_into_end(struct bytes rest) {
    bool allows_comma = true;
    for (size_t at = 0; at < rest.size; at++) {
        const uint8_t byte = rest.data[at];
        if (byte == ',' && !allows_comma) {
            return false;
        }
        if (bytes_start_with(bytes_from(rest, at), bytes_of("\\}"))) {
            return false;
        }
        allows_comma &= byte >= '0' && byte <= '9';
        if (byte == '\\') {
            at++;
        }
    }
    return true;
}

static void refuse_interval(struct parser *parser, struct token token, struct place place) {
    // After an anchor, glibc takes a basic pattern's brace for a character.
    if (!place.after_atom) {
        parser_fail_late(parser, token.start, "invalid content of \\{\\}");
        return;
    }
    const bool is_unmatched =
        token.kind == TOKEN_LONE_BRACE && runs_into_end(bytes_from(parser->text, token.end));
    parser_fail(parser, token.start, is_unmatched ? "Unmatched \\{" : "Invalid content of \\{\\}");
}

static void apply_repeat(struct parser *parser, struct token token, struct counts counts,
                         struct place place) {
    if (!place.operand) {
        warn_of_no_operand(parser, token.kind);
    }
    const bool is_too_big = parser_counts_are_too_big(counts);
    if (is_too_big && place.after_atom) {
        parser_fail(parser, token.start, "Regular expression too big");
    } else if (is_too_big) {
        parser_fail_late(parser, token.start, "regular expression too big");
    } else if (parser->stack.count > place.first_child) {
        node_id *operand = &parser->stack.items[parser->stack.count - 1];
        *operand = tree_repeat(parser->tree, *operand, counts.min, counts.max);
    }
}

static bool is_broken_interval(enum token_kind kind) {
    return kind == TOKEN_BAD_INTERVAL || kind == TOKEN_LONE_BRACE;
}

static bool is_repeat(enum token_kind kind) {
    return token_is_quantifier(kind) || is_broken_interval(kind);
}

// Handles a repeat operator, or returns false if it is an ordinary character where it stands.
static bool parse_repeat(struct posix *posix, struct token token, struct place place) {
    struct parser *parser = posix->parser;
    const bool brace = token.kind == TOKEN_INTERVAL || is_broken_interval(token.kind);
    const struct counts counts = counts_of(posix, token);
    const bool malformed = is_broken_interval(token.kind) || counts.min > counts.max;
    if (!place.after_atom) {
        const bool for_spans = parser->options->for_spans;
        if (place.operand || !posix->basic) {
            parser->traits |= TRAIT_SPANS_DIFFER;
        }
        if (!posix->basic && parser_sees(parser, ")") && token.end - token.start == 1 &&
            parser->depth > 0) {
            posix->literal_close = parser->at;
        }
        const bool is_character = posix->basic ? !place.operand : malformed;
        if (for_spans || is_character) {
            parser->at = brace ? brace_end(posix, token) : token.end;
            return for_spans && !posix->basic;
        }
    }
    if (!posix->basic &&
        (token.kind == TOKEN_LONE_BRACE || (malformed && place.after_bare_brace))) {
        parser->at = brace_end(posix, token);
        return false;
    }
    if (malformed) {
        refuse_interval(parser, token, place);
    } else {
        apply_repeat(parser, token, counts, place);
    }
    return true;
}

static node_id parse_branch(struct posix *posix) {
    struct parser *parser = posix->parser;
    struct place place = {.first_child = parser->stack.count};
    for (struct token token = peek(posix); !ends_branch(posix, token); token = peek(posix)) {
        parser->at = token.end;
        bool is_operator = false;
        if (is_repeat(token.kind)) {
            is_operator = parse_repeat(posix, token, place);
        }
        if (is_operator) {
            // To glibc, the digits of an interval without an operand are an operand.
            place.operand |= token.kind == TOKEN_INTERVAL;
            place.after_atom |= token.kind == TOKEN_INTERVAL && !parser->options->for_spans;
            continue;
        }
        token.end = parser->at;
        const node_id anchor = parse_anchor(posix, token, place);
        place.after_bare_brace =
            is_repeat(token.kind) && (!place.after_atom || place.after_bare_brace);
        place.after_atom = anchor == NODE_EMPTY;
        place.operand |= place.after_atom;
        parser_push(parser, place.after_atom ? parse_atom(posix, token) : anchor);
        if (place.after_atom && !place.after_bare_brace) {
            parser_push_letters(parser, parser->options->ignore_case);
        }
    }
    return parser_pop_concat(parser, place.first_child);
}

static node_id parse_alternatives(struct posix *posix) {
    struct parser *parser = posix->parser;
    const size_t first_child = parser->stack.count;
    const unsigned closed_before = posix->closed;
    unsigned closed_in_any = 0;
    for (;;) {
        posix->closed = closed_before;
        parser_push(parser, parse_branch(posix));
        closed_in_any |= posix->closed;
        const struct token token = peek(posix);
        if (token.kind != TOKEN_OR) {
            break;
        }
        parser->at = token.end;
    }
    posix->closed = closed_in_any;
    return parser_pop_alternate(parser, first_child);
}

node_id parse_posix(struct parser *parser) {
    struct posix posix = {.parser = parser,
                          .basic = parser->options->dialect == DIALECT_BASIC,
                          .literal_close = NO_OFFSET};
    const node_id root = parse_alternatives(&posix);
    if (!parser_at_end(parser)) {
        return parser_fail(parser, parser->at, "Unmatched ) or \\)");
    }
    if (posix.literal_close != NO_OFFSET) {
        return parser_fail(parser, posix.literal_close, "Unmatched ( or \\(");
    }
    return root;
}
