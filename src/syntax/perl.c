// Perl syntax, as PCRE2 reads it.
//
// The tree keeps the order of alternatives, the laziness of repeats, and lookarounds. Atomic groups
// and possessive repeats become lookaheads. What is not regular is replaced by something that
// matches more, such as any text for a back-reference. On meeting what it does not know at all, the
// parser gives up, and the whole pattern becomes any text.
#include "syntax/atomic.h"
#include "syntax/classes.h"
#include "syntax/conditions.h"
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
    unsigned captures;      // the groups that capture, of those opened so far
    unsigned closed;        // a bit for each capture that has a body
    bool has_other_numbers; // (?| or (?n) has changed how captures are numbered
    node_id bodies[NUMBERED_GROUPS];
    unsigned open_lookarounds;
    size_t after_new_start;  // the offset after the last \K, or zero
    node_id word_characters; // under (*UCP), once \b has needed them; or NODE_EMPTY
    bool has_given_up;
};

static node_id parse_alternatives(struct perl *perl);

// What the construct that starts the text is called.
static const char *name_of_construct(struct bytes text) {
    static const char *const names[][2] = {
        {"(?(", "a conditional group"},
        {"(?C", "a callout"},
        {"(?R", "a recursion"},
        {"(?&", "a call of a group"},
        {"(?P>", "a call of a group"},
        {"(?+", "a call of a group"},
        {"\\g", "a call of a group"},
        {"(?*", "a non-atomic lookaround"},
        {"(?<*", "a non-atomic lookaround"},
        {"(*", "a verb, or an option such as (*CRLF)"},
        {"\\C", "\\C"},
        {"{", "a count in braces that versions of PCRE2 read differently"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (bytes_start_with(text, bytes_of(names[i][0]))) {
            return names[i][1];
        }
    }
    const size_t at = bytes_start_with(text, bytes_of("(?-")) ? 3 : 2;
    const bool has_number = text.size > at && text.data[at] >= '0' && text.data[at] <= '9';
    return has_number && text.data[0] == '(' ? "a call of a group" : "this Perl construct";
}

static node_id give_up(struct perl *perl, struct token token) {
    parser_irregular(perl->parser, token.start,
                     name_of_construct(bytes_from(perl->parser->text, token.start)));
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
        case 'n':
            perl->has_other_numbers = true;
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

// The node is that of the pattern from an offset to the cursor.
static node_id make_atomic(struct perl *perl, size_t start, node_id node) {
    if (perl->parser->options->with_groups) {
        return node;
    }
    if (perl->after_new_start > start) {
        parser_irregular(perl->parser, start, "\\K in an atomic group or a possessive repeat");
    } else if (!atomic_rewrite(perl->parser->tree, &node)) {
        parser_irregular(perl->parser, start,
                         "an atomic group or a possessive repeat that is very large, or repeats "
                         "what may be empty");
    }
    return node;
}

// The number of the group that a token opens, or zero if no node can refer to it.
static uint32_t number_capture(struct perl *perl, struct token open) {
    const uint8_t last = perl->parser->text.data[open.end - 1];
    perl->has_other_numbers |= last == '|';
    if (open.kind != TOKEN_OPEN || last == ':' || perl->has_other_numbers) {
        return 0;
    }
    return ++perl->captures;
}

static node_id back_reference(struct perl *perl, struct token token) {
    struct parser *parser = perl->parser;
    const uint32_t number =
        parser_number(bytes_slice(parser->text, token.start + 1, token.end), 10);
    if (parser->options->with_groups && number < NUMBERED_GROUPS && perl->closed >> number & 1) {
        return tree_group(parser->tree, NODE_REFERENCE,
                          (struct capture){perl->bodies[number], number, perl->flags.ignore_case});
    }
    parser_irregular(parser, token.start, "a back-reference");
    return tree_anything(parser->tree);
}

static node_id parse_group(struct perl *perl, struct token open) {
    struct parser *parser = perl->parser;
    const struct flags outer = perl->flags;
    const uint32_t number = number_capture(perl, open);
    perl->groups++;
    if (open.kind == TOKEN_FLAGS) {
        apply_flags(perl, open);
    }
    const unsigned lookarounds_outside = perl->open_lookarounds;
    perl->open_lookarounds += open.kind == TOKEN_LOOKAROUND;
    parser_descend(parser, open.start);
    const node_id body = parse_alternatives(perl);
    perl->open_lookarounds = lookarounds_outside;
    parser->depth--;
    if (!parser_take(parser, ")")) {
        return give_up(perl, open);
    }
    perl->flags = outer;
    if (number > 0) {
        if (number < NUMBERED_GROUPS) {
            perl->closed |= 1U << number;
            perl->bodies[number] = body;
        }
        return parser_group(parser, number, body);
    }
    if (open.kind == TOKEN_LOOKAROUND && parser->options->with_groups) {
        return NODE_EMPTY;
    }
    if (open.kind == TOKEN_LOOKAROUND) {
        const uint8_t *text = parser->text.data;
        return tree_lookaround(parser->tree,
                               (struct lookaround){.child = body,
                                                   .is_behind = text[open.start + 2] == '<',
                                                   .is_negated = text[open.end - 1] == '!'});
    }
    return open.kind == TOKEN_ATOMIC ? make_atomic(perl, open.start, body) : body;
}

// \Z, and $ outside multiline mode in a whole file, hold before a final newline. That takes a
// lookahead. The end of the pattern can do without: where the match must reach the end of the text,
// no newline can follow it; and where only its existence matters, it may as well take the newline.
static node_id before_final_newline(struct perl *perl) {
    struct parser *parser = perl->parser;
    const struct syntax_options *options = parser->options;
    const node_id end = parser_assert(parser, assertion_line_end(false, false));
    const bool ends_match = peek(perl).kind == TOKEN_END && !options->whole_words;
    const bool must_reach_end = options->multiline ? options->matches_to_end : options->whole_lines;
    if (ends_match && must_reach_end) {
        return end;
    }
    const node_id newline = tree_repeat(parser->tree, tree_range(parser->tree, '\n', '\n'), 0, 1);
    const node_id last = tree_concat(parser->tree, TREE_NODES(newline, end));
    if (!ends_match || options->for_spans) {
        return tree_lookaround(parser->tree, (struct lookaround){.child = last});
    }
    parser->traits |= TRAIT_SPANS_DIFFER;
    return last;
}

static node_id new_start(struct perl *perl, struct token token) {
    struct parser *parser = perl->parser;
    if (perl->open_lookarounds > 0) {
        parser_irregular(parser, token.start, "\\K in a lookaround");
    }
    parser->traits |= TRAIT_SPANS_DIFFER;
    perl->after_new_start = token.end;
    return parser->options->for_spans ? tree_new_start(parser->tree) : NODE_EMPTY;
}

// Under (*UCP), \b has other word characters than the tree's assertions, which a whole list shares.
static node_id unicode_word_boundary(struct perl *perl, struct token token, bool holds) {
    struct parser *parser = perl->parser;
    struct tree *tree = parser->tree;
    if (perl->word_characters == NODE_EMPTY) {
        if (!perl_unicode_class(parser, bytes_of("\\w"), false, &parser->set)) {
            return give_up(perl, token);
        }
        perl->word_characters = parser_set(parser, false);
    }
    node_id cases[2];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const bool follows_word = i == 0;
        const node_id before =
            tree_lookaround(tree, (struct lookaround){.child = perl->word_characters,
                                                      .is_behind = true,
                                                      .is_negated = !follows_word});
        const node_id after =
            tree_lookaround(tree, (struct lookaround){.child = perl->word_characters,
                                                      .is_negated = follows_word == holds});
        cases[i] = tree_concat(tree, TREE_NODES(before, after));
    }
    return tree_alternate(tree, (struct u32_view){cases, COUNT_OF(cases)});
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
        return before_final_newline(perl);
    case 'G':
        parser->traits |= TRAIT_SEES_SEARCH_START;
        parser_irregular(parser, token.start, "\\G");
        return NODE_EMPTY;
    case 'K':
        return new_start(perl, token);
    default:
        if (parser->has_unicode_classes) {
            return unicode_word_boundary(perl, token, letter == 'b');
        }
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
            return before_final_newline(perl);
        }
        return parser_line_end(parser, perl->flags.multiline);
    case TOKEN_OPEN:
    case TOKEN_FLAGS:
    case TOKEN_LOOKAROUND:
    case TOKEN_ATOMIC:
        return parse_group(perl, token);
    case TOKEN_BACK_REFERENCE:
        return back_reference(perl, token);
    default:
        return parse_character(perl, token);
    }
}

// Applies a quantifier, if one is next, to the node on top of the stack.
static void parse_quantifier(struct perl *perl, size_t operand_start) {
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
    const bool is_possessive = parser_take(parser, "+");
    if (!is_possessive && parser_sees(parser, "?")) {
        parser->at++;
        is_lazy = !is_lazy;
    }
    node_id *operand = &parser->stack.items[parser->stack.count - 1];
    if (counts.min > counts.max) {
        *operand = give_up(perl, token);
    } else if (is_possessive) {
        *operand = make_atomic(perl, operand_start,
                               tree_repeat(parser->tree, *operand, counts.min, counts.max));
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
            parse_quantifier(perl, token.start);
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

// Takes the options that may start a pattern. In a single-byte locale they also change how text is
// decoded or folded, so there they are left to PCRE2.
static void parse_leading_options(struct parser *parser) {
    parser->has_unicode_classes = false;
    while (parser->options->encoding == ENCODING_UTF8) {
        if (parser_take(parser, "(*UCP)")) {
            parser->has_unicode_classes = true;
        } else if (!parser_take(parser, "(*UTF)")) {
            return;
        }
    }
}

node_id parse_perl(struct parser *parser) {
    const struct syntax_options *options = parser->options;
    struct perl perl = {
        .parser = parser,
        .flags = {.ignore_case = options->ignore_case, .multiline = options->multiline}};
    parse_leading_options(parser);
    const node_id root = parse_alternatives(&perl);
    if (!parser_at_end(parser)) {
        give_up(&perl, peek(&perl));
    }
    if (!perl.has_given_up && conditions_may_multiply(parser->tree, root)) {
        parser_irregular(parser, 0, "too many choices between lookarounds");
    }
    return perl.has_given_up ? tree_anything(parser->tree) : root;
}
