#include "syntax/syntax.h"

#include "syntax/parser.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

static node_id parse_fixed(struct parser *parser) {
    const size_t first_child = parser->stack.count;
    while (!parser_at_end(parser)) {
        parser_push(parser, parser_literal(parser, parser_take_character(parser)));
        parser_push_letters(parser, parser->options->ignore_case);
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
    if (tree_node(parser->tree, root)->has_lookarounds) {
        traits |= TRAIT_LOOKAROUND;
    }
    buffer_add_byte(&parser->report->traits, (uint8_t)traits);
}

// Applies -x or -w.
static void confine(struct parser *parser, struct parsed_list *list) {
    const struct syntax_options *options = parser->options;
    if (options->whole_lines) {
        list->before = parser_assert(parser, assertion_line_start(options->multiline));
        list->after = parser_line_end(parser, options->multiline);
    } else if (options->whole_words && options->encoding != ENCODING_OTHER) {
        list->before = parser_assert(parser, assertion_between(ON_NON_WORD, ON_ANY));
        list->after = parser_assert(parser, assertion_between(ON_ANY, ON_NON_WORD));
    }
}

// Returns what stands in for a pattern that is too large for the automata.
static node_id refuse_size(struct parser *parser) {
    if (parser->options->dialect == DIALECT_PERL && !parser->options->multiline) {
        parser_irregular(parser, NO_OFFSET, "too many repeats"); // PCRE2 may yet take it
        return tree_anything(parser->tree);
    }
    return parser_fail(parser, NO_OFFSET, "Regular expression too big");
}

struct parsed_list syntax_parse_list(struct tree *tree, struct pattern_list patterns,
                                     const struct syntax_options *options,
                                     struct syntax_report *report) {
    struct parser parser = {.tree = tree, .options = options, .report = report};
    struct parsed_list list = {0};
    report->traits.count = 0;
    size_t room = SYNTAX_MAX_EXPANSION;
    for (; parser.index < patterns.count && !parser_failed(&parser); parser.index++) {
        parser.text = patterns.items[parser.index];
        parser.at = 0;
        parser.traits = 0;
        node_id node = parse_one(&parser);
        room = MIN(room + 2 * parser.text.size + 1, INT32_MAX);
        if (tree_node(tree, node)->size > room) {
            node = refuse_size(&parser);
        }
        room = room - MIN(tree_node(tree, node)->size, room) + SYNTAX_EXPANSION_PER_PATTERN;
        u32_push(&list.roots, node);
        note_traits(&parser, node);
        tree->tests_inner_positions |= tree_tests_inner_positions(tree, node);
    }
    if (parser.late_error.text && !parser_failed(&parser)) {
        report->error = parser.late_error;
        report->error_is_late = true;
    }
    confine(&parser, &list);
    free(parser.stack.items);
    free(parser.set.items);
    free(parser.known_classes);
    return list;
}

node_id syntax_union(struct tree *tree, const struct parsed_list *list, struct u32_view nodes) {
    const node_id any = tree_alternate(tree, nodes);
    return list->before == NODE_EMPTY
               ? any
               : tree_concat(tree, TREE_NODES(list->before, any, list->after));
}

node_id syntax_parse(struct tree *tree, struct pattern_list patterns,
                     const struct syntax_options *options, struct syntax_report *report) {
    const struct parsed_list list = syntax_parse_list(tree, patterns, options, report);
    const node_id root = syntax_union(tree, &list, u32_all(&list.roots));
    free(list.roots.items);
    return root;
}

bool syntax_needs_bytes(unsigned traits, const struct syntax_options *options) {
    const bool looks_at_words =
        traits & TRAIT_WORD_ANCHOR || (options->whole_words && !options->whole_lines);
    return traits & TRAIT_SPLITS_CHARACTERS && !looks_at_words && !options->multiline;
}

bool syntax_may_have_escape(struct bytes pattern, uint8_t first, uint8_t last) {
    for (size_t at = 1; at < pattern.size; at++) {
        if (pattern.data[at - 1] == '\\' && pattern.data[at] >= first && pattern.data[at] <= last) {
            return true;
        }
    }
    return false;
}
