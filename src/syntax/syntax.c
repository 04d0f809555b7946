#include "syntax/syntax.h"

#include "syntax/parser.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

static node_id parse_fixed(struct parser *parser) {
    const size_t first_child = parser->stack.count;
    while (!parser_at_end(parser)) {
        parser_push(parser, parser_literal(parser, parser_take_character(parser)));
    }
    return parser_pop_concat(parser, first_child);
}

static node_id parse_one(struct parser *parser) {
    if (parser->options->encoding == ENCODING_OTHER) {
        parser_irregular(parser, 0, "a locale that is neither single-byte nor UTF-8");
        return tree_anything(parser->tree);
    }
    switch (parser->options->dialect) {
    case DIALECT_FIXED:
        return parse_fixed(parser);
    case DIALECT_PERL:
        return parse_perl(parser);
    case DIALECT_PROSITE:
        return parse_prosite(parser);
    case DIALECT_GRAIL:
        return parse_grail(parser);
    default:
        return parse_posix(parser);
    }
}

static void note_traits(const struct parser *parser, node_id root) {
    const bool tree_is_exact = !(parser->traits & TRAIT_IRREGULAR) && !parser_failed(parser);
    unsigned traits = parser->traits;
    if (tree_is_exact && tree_matches_everything(parser->tree, root)) {
        traits |= TRAIT_MATCHES_EVERYTHING;
    }
    buffer_add_byte(&parser->report->traits, (uint8_t)traits);
}

// Applies -x or -w.
static node_id confine(struct parser *parser, node_id root) {
    const struct syntax_options *options = parser->options;
    if (options->whole_lines) {
        const node_id start = parser_assert(parser, assertion_line_start(options->multiline));
        const node_id end = parser_line_end(parser, options->multiline);
        return tree_concat(parser->tree, TREE_NODES(start, root, end));
    }
    if (options->whole_words && options->encoding != ENCODING_OTHER) {
        const node_id start = parser_assert(parser, assertion_between(ON_NON_WORD, ON_ANY));
        const node_id end = parser_assert(parser, assertion_between(ON_ANY, ON_NON_WORD));
        return tree_concat(parser->tree, TREE_NODES(start, root, end));
    }
    return root;
}

node_id syntax_parse(struct tree *tree, struct pattern_list patterns,
                     const struct syntax_options *options, struct syntax_report *report) {
    struct parser parser = {.tree = tree, .options = options, .report = report};
    report->traits.count = 0;
    size_t room = SYNTAX_MAX_EXPANSION;
    for (; parser.index < patterns.count && !parser_failed(&parser); parser.index++) {
        parser.text = patterns.items[parser.index];
        parser.at = 0;
        parser.traits = 0;
        const node_id node = parse_one(&parser);
        parser_push(&parser, node);
        room = MIN(room + 2 * parser.text.size + 1, INT32_MAX);
        if (tree_node(tree, node)->size > room) {
            parser_fail(&parser, NO_OFFSET, "Regular expression too big");
        } else {
            room -= tree_node(tree, node)->size;
        }
        note_traits(&parser, node);
    }
    if (parser.late_error.text && !parser_failed(&parser)) {
        report->error = parser.late_error;
        report->error_is_late = true;
    }
    const node_id root = confine(&parser, parser_pop_alternate(&parser, 0));
    free(parser.stack.items);
    free(parser.set.items);
    free(parser.known_classes);
    return root;
}

bool syntax_may_have_escape(struct bytes pattern, uint8_t first, uint8_t last) {
    for (size_t at = 1; at < pattern.size; at++) {
        if (pattern.data[at - 1] == '\\' && pattern.data[at] >= first && pattern.data[at] <= last) {
            return true;
        }
    }
    return false;
}
