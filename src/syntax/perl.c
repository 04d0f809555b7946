// Perl syntax, as PCRE2 reads it.
//
// The tree keeps the order of alternatives and the laziness of repeats, but not \K. What is
// not regular is replaced by something that matches more: a lookaround by nothing, a
// back-reference by any text. On meeting what it does not know at all, the parser gives up, and
// the whole pattern becomes any text.
#include "syntax/classes.h"
#include "syntax/perl_class.h"

// Past this many groups, PCRE2 may read \101 as a back-reference.
#define MOST_GROUPS 99

struct flags {
    bool ignore_case;
    bool multiline;
    bool dot_all;
    bool extended;
    bool ungreedy;
};

struct perl {
    struct parser *parser;
    struct flags flags;
    unsigned groups;
    size_t branch_start; // the offset of the first item of the outermost branch
    bool has_given_up;
};

static node_id parse_alternatives(struct perl *perl);

static node_id give_up(struct perl *perl, struct token token) {
    parser_irregular(perl->parser, token.start, "this Perl construct");
    perl->has_given_up = true;
    perl->parser->traits |= TRAIT_SEES_SEARCH_START; // the rest of the pattern may
    perl->parser->at = perl->parser->text.size;
    return NODE_EMPTY;
}

// White space to the x flag: ASCII's, NEL, U+200E and U+200F, and the line and paragraph
// separators.
static bool is_pattern_space(uint32_t code) {
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0x85 || code == 0x200E ||
           code == 0x200F || code == 0x2028 || code == 0x2029;
}

// Moves past the white space and comments that the x flag allows.
static void skip_spacing(struct parser *parser) {
    while (!parser_at_end(parser)) {
        const struct character next =
            encoding_decode(parser->options->encoding, bytes_from(parser->text, parser->at));
        if (next.code == '#') {
            parser->at = bytes_find(parser->text, parser->at, '\n');
        } else if (is_pattern_space(next.code)) {
            parser->at += next.length;
        } else {
            return;
        }
    }
}

// The next token that is not spacing or a comment. Moves the cursor to its start.
static struct token peek(struct perl *perl) {
    struct parser *parser = perl->parser;
    for (;;) {
        if (perl->flags.extended) {
            skip_spacing(parser);
        }
        const struct token token = lex_perl(parser->text, parser->at);
        if (token.kind == TOKEN_IGNORED) {
            parser->at = token.end;
        } else if (!parser_take(parser, "\\Q\\E")) {
            return token;
        }
    }
}

static node_id literal(struct perl *perl, uint32_t code) {
    struct parser *parser = perl->parser;
    node_id uncached = NODE_EMPTY;
    node_id *literals = parser->literals[perl->flags.ignore_case];
    node_id *node = code < COUNT_OF(parser->literals[0]) ? &literals[code] : &uncached;
    if (*node == NODE_EMPTY) {
        charset_add(&parser->set, code);
        if (perl->flags.ignore_case) {
            classes_fold_perl(&parser->set, parser->options->encoding);
        }
        *node = parser_set(parser, false);
    }
    return *node;
}

static void parse_quoted(struct perl *perl) {
    struct parser *parser = perl->parser;
    while (!parser_at_end(parser) && !parser_sees(parser, "\\E")) {
        parser_push(parser, literal(perl, parser_take_character(parser)));
    }
    parser_take(parser, "\\E");
}

static void apply_flags(struct perl *perl, struct token token) {
    const uint8_t *text = perl->parser->text.data;
    struct flags *flags = &perl->flags;
    bool on = true;
    for (size_t at = token.start + 2; at < token.end; at++) {
        switch (text[at]) {
        case '-':
            on = false;
            break;
        case '^':
            *flags = (struct flags){.ungreedy = flags->ungreedy};
            break;
        case 'i':
            flags->ignore_case = on;
            break;
        case 'm':
            flags->multiline = on;
            break;
        case 's':
            flags->dot_all = on;
            break;
        case 'U':
            flags->ungreedy = on;
            break;
        case 'x':
            flags->extended = on;
            if (text[at - 1] == 'x') {
                give_up(perl, token);
            }
            break;
        default:
            break;
        }
    }
}

// Text that is looked for just before or after a whole match must be in the line too. Keeping it
// lets the prefilters find (?<=user=)\w+ as fast as user=\w+. The cursor is past the lookaround.
static bool extends_match(struct perl *perl, struct token open) {
    const struct parser *parser = perl->parser;
    const uint8_t *spelling = parser->text.data + open.start;
    if (parser->depth > 0 || parser->options->whole_lines || parser->options->whole_words ||
        parser->text.data[open.end - 1] != '=') {
        return false;
    }
    const enum token_kind next = peek(perl).kind;
    if (spelling[2] != '<') {
        return next == TOKEN_END || next == TOKEN_OR;
    }
    return open.start == perl->branch_start && !token_is_quantifier(next);
}

static node_id parse_group(struct perl *perl, struct token open) {
    struct parser *parser = perl->parser;
    const struct flags outer = perl->flags;
    perl->groups++;
    if (open.kind == TOKEN_FLAGS) {
        apply_flags(perl, open);
    } else if (open.kind != TOKEN_OPEN) {
        parser_irregular(parser, open.start,
                         open.kind == TOKEN_ATOMIC ? "an atomic group" : "a lookaround");
    }
    parser_descend(parser, open.start);
    const node_id body = parse_alternatives(perl);
    parser->depth--;
    if (!parser_take(parser, ")")) {
        return give_up(perl, open);
    }
    perl->flags = outer;
    if (open.kind != TOKEN_LOOKAROUND) {
        return body;
    }
    return extends_match(perl, open) ? body : NODE_EMPTY;
}

// \Z, and $ outside multiline mode in a whole file, hold before a final newline. That takes two
// characters of lookahead, which the tree lacks. At the end of the pattern it can do without: where
// the match must reach the end of the text, no newline can follow it; and where only its existence
// matters, it may as well take the newline.
static node_id before_final_newline(struct perl *perl, struct token token) {
    struct parser *parser = perl->parser;
    const struct syntax_options *options = parser->options;
    const node_id end = parser_assert(parser, assertion_line_end(false, false));
    if (peek(perl).kind != TOKEN_END || options->whole_words) {
        parser_irregular(parser, token.start, "an end anchor that may stand before a newline");
        return NODE_EMPTY;
    }
    const bool must_reach_end = options->multiline ? options->matches_to_end : options->whole_lines;
    if (must_reach_end) {
        return end;
    }
    parser->traits |= TRAIT_SPANS_DIFFER;
    const node_id newline = tree_repeat(parser->tree, tree_range(parser->tree, '\n', '\n'), 0, 1);
    return tree_concat(parser->tree, TREE_NODES(newline, end));
}

static node_id escaped_anchor(struct perl *perl, struct token token) {
    struct parser *parser = perl->parser;
    const uint8_t letter = parser->text.data[token.end - 1];
    switch (letter) {
    case 'A':
        return parser_assert(parser, assertion_line_start(false));
    case 'z':
        return parser_assert(parser, assertion_line_end(false, false));
    case 'Z':
        return before_final_newline(perl, token);
    case 'G':
        parser->traits |= TRAIT_SEES_SEARCH_START;
        parser_irregular(parser, token.start, "\\G");
        return NODE_EMPTY;
    case 'K':
        parser->traits |= TRAIT_SPANS_DIFFER;
        return NODE_EMPTY;
    default:
        return parser_assert(parser, assertion_word_boundary(ON(SIDE_WORD), letter == 'b'));
    }
}

// \R. It takes a CRLF whole, and never the CR alone.
static node_id line_break(struct parser *parser) {
    struct tree *tree = parser->tree;
    const node_id cr = tree_range(tree, '\r', '\r');
    const node_id no_lf =
        parser_assert(parser, assertion_between(ON_ANY, ON_ANY & ~ON(SIDE_NEWLINE)));
    const node_id rest = tree_alternate(tree, TREE_NODES(tree_range(tree, '\n', '\n'), no_lf));
    charset_add_range(&parser->set, '\n', '\f');
    charset_add(&parser->set, 0x85);
    if (parser->options->encoding == ENCODING_UTF8) {
        charset_add_range(&parser->set, 0x2028, 0x2029);
    }
    const node_id other = parser_set(parser, false);
    return tree_alternate(tree, TREE_NODES(other, tree_concat(tree, TREE_NODES(cr, rest))));
}

static bool parse_escaped_class(struct parser *parser, bool ignore_case, node_id *node) {
    const struct token token = lex_perl(parser->text, parser->class_start);
    const bool known = perl_class(parser, token, ignore_case, &parser->set);
    *node = parser_set(parser, false);
    return known;
}

static node_id escaped_class(struct perl *perl, struct token token) {
    struct parser *parser = perl->parser;
    const uint8_t letter = parser->text.data[token.start + 1];
    if (letter == 'R') {
        return line_break(parser);
    }
    if (letter == 'X') {
        parser_irregular(parser, token.start, "\\X");
        return tree_anything(parser->tree);
    }
    node_id node = NODE_EMPTY;
    const bool known =
        parser_class(parser, token.start, perl->flags.ignore_case, parse_escaped_class, &node);
    return known ? node : give_up(perl, token);
}

static node_id parse_character(struct perl *perl, struct token token) {
    if (token.kind == TOKEN_OCTAL && perl->groups > MOST_GROUPS) {
        return give_up(perl, token);
    }
    uint32_t code = 0;
    if (!perl_character(perl->parser, token, &code)) {
        return give_up(perl, token);
    }
    return literal(perl, code);
}

static node_id parse_bracket(struct perl *perl, struct token token) {
    node_id node = NODE_EMPTY;
    const bool known =
        parser_class(perl->parser, token.start, perl->flags.ignore_case, perl_bracket, &node);
    return known ? node : give_up(perl, token);
}

static node_id parse_atom(struct perl *perl, struct token token) {
    struct parser *parser = perl->parser;
    switch (token.kind) {
    case TOKEN_DOT:
        return parser_dot(parser, perl->flags.dot_all);
    case TOKEN_BRACKET:
        return parse_bracket(perl, token);
    case TOKEN_CLASS:
    case TOKEN_PROPERTY:
        return escaped_class(perl, token);
    case TOKEN_ANCHOR:
        return escaped_anchor(perl, token);
    case TOKEN_CARET:
        return parser_assert(parser, assertion_line_start(perl->flags.multiline));
    case TOKEN_DOLLAR:
        if (parser->options->multiline && !perl->flags.multiline) {
            return before_final_newline(perl, token);
        }
        return parser_line_end(parser, perl->flags.multiline);
    case TOKEN_OPEN:
    case TOKEN_FLAGS:
    case TOKEN_LOOKAROUND:
    case TOKEN_ATOMIC:
        return parse_group(perl, token);
    case TOKEN_BACK_REFERENCE:
        parser_irregular(parser, token.start, "a back-reference");
        return tree_anything(parser->tree);
    default:
        return parse_character(perl, token);
    }
}

// Applies a quantifier, if one is next, to the node on top of the stack.
static void parse_quantifier(struct perl *perl) {
    struct parser *parser = perl->parser;
    const struct token token = peek(perl);
    if (!token_is_quantifier(token.kind)) {
        return;
    }
    struct counts counts = parser_operator_counts(token.kind);
    if (token.kind == TOKEN_INTERVAL) {
        counts = parser_counts(bytes_slice(parser->text, token.start + 1, token.end));
    }
    parser->at = token.end;
    bool is_lazy = perl->flags.ungreedy;
    if (parser_take(parser, "+")) {
        parser_irregular(parser, token.start, "a possessive quantifier");
    } else if (parser_take(parser, "?")) {
        is_lazy = !is_lazy;
    }
    node_id *operand = &parser->stack.items[parser->stack.count - 1];
    if (counts.min > counts.max) {
        *operand = give_up(perl, token);
    } else if (is_lazy) {
        *operand = tree_lazy_repeat(parser->tree, *operand, counts.min, counts.max);
    } else {
        *operand = tree_repeat(parser->tree, *operand, counts.min, counts.max);
    }
}

static node_id parse_branch(struct perl *perl) {
    struct parser *parser = perl->parser;
    const size_t first_child = parser->stack.count;
    for (struct token token = peek(perl);
         token.kind != TOKEN_END && token.kind != TOKEN_OR && token.kind != TOKEN_CLOSE;
         token = peek(perl)) {
        const size_t height = parser->stack.count;
        if (parser->depth == 0 && height == first_child) {
            perl->branch_start = token.start;
        }
        parser->at = token.end;
        if (token.kind == TOKEN_FLAGS && parser->text.data[token.end - 1] == ')') {
            apply_flags(perl, token);
        } else if (token.kind == TOKEN_QUOTE) {
            parse_quoted(perl);
        } else {
            parser_push(parser, parse_atom(perl, token));
            parser_push_letters(parser, perl->flags.ignore_case);
        }
        if (parser->stack.count > height) {
            parse_quantifier(perl);
        }
    }
    return parser_pop_concat(parser, first_child);
}

static node_id parse_alternatives(struct perl *perl) {
    struct parser *parser = perl->parser;
    const size_t first_child = parser->stack.count;
    do {
        parser_push(parser, parse_branch(perl));
    } while (parser_take(parser, "|"));
    return parser_pop_alternate(parser, first_child);
}

node_id parse_perl(struct parser *parser) {
    const struct syntax_options *options = parser->options;
    struct perl perl = {
        .parser = parser,
        .flags = {.ignore_case = options->ignore_case, .multiline = options->multiline}};
    const node_id root = parse_alternatives(&perl);
    if (!parser_at_end(parser)) {
        give_up(&perl, peek(&perl));
    }
    return perl.has_given_up ? tree_anything(parser->tree) : root;
}
