#include "match/pattern.h"

#include <stdlib.h>

void compile_report_free(struct compile_report *report) {
    free(report->syntax.warnings.items);
    free(report->message.items);
}

static bool refused(const struct compile_report *report) {
    return report->syntax.error.text != NULL;
}

static void refuse_irregular(struct compile_report *report) {
    buffer_printf(&report->message, "membership needs a regular pattern, and this has %s",
                  report->syntax.irregular.text);
    report->syntax.error = report->syntax.irregular;
    report->syntax.error.text = buffer_string(&report->message);
}

// The tree from which spans come: see syntax_report.spans_differ.
static node_id parse_for_spans(struct pattern *pattern, struct pattern_list patterns) {
    struct syntax_options options = pattern->options.syntax;
    struct syntax_report report = {0};
    options.for_spans = true;
    const node_id root = syntax_parse(&pattern->tree, patterns, &options, &report);
    free(report.warnings.items);
    return report.error.text ? pattern->root : root;
}

static void build_automata(struct pattern *pattern, struct pattern_list patterns,
                           bool spans_differ) {
    const struct pattern_options *options = &pattern->options;
    struct tree *tree = &pattern->tree;
    const bool own_spans = options->with_spans && !pattern->library;
    const node_id span_root =
        own_spans && spans_differ ? parse_for_spans(pattern, patterns) : pattern->root;
    if (options->goal == GOAL_CONTAINS) {
        pattern->root = tree_trim(tree, pattern->root);
    } else if (options->goal == GOAL_WHOLE) {
        nfa_add_line_endings(tree);
    }
    pattern->alphabet = alphabet_new(tree, options->terminator);
    pattern->nfa = nfa_new(tree, pattern->root, pattern->alphabet, options->goal);
    if (own_spans) {
        pattern->starts = nfa_new(tree, span_root, pattern->alphabet, GOAL_STARTS);
    }
    if (own_spans || (options->with_ends && pattern->is_regular)) {
        pattern->ends = nfa_new(tree, span_root, pattern->alphabet, GOAL_ENDS);
    }
}

// GNU grep finds $'\xc3' inside an accented letter, so such a pattern is matched byte by byte.
// Where words begin and end cannot be told that way.
static void parse_as_bytes_if_split(struct pattern *pattern, struct pattern_list patterns,
                                    struct syntax_report *found) {
    const struct syntax_options *syntax = &pattern->options.syntax;
    if (found->splits_characters && !found->error.text && !syntax->multiline &&
        !(pattern->tree.sides & ON(SIDE_WORD))) {
        tree_free(&pattern->tree);
        tree_init(&pattern->tree, ENCODING_BYTES);
        found->warnings.count = 0;
        pattern->root = syntax_parse(&pattern->tree, patterns, syntax, found);
    }
}

static void parse(struct pattern *pattern, struct pattern_list patterns,
                  struct compile_report *report) {
    struct syntax_options *syntax = &pattern->options.syntax;
    const bool perl = syntax->dialect == DIALECT_PERL && patterns.count > 0;
    struct syntax_report *found = &report->syntax;
    // PCRE2 goes first, because it defines what a valid Perl pattern is.
    if (perl) {
        pattern->library = pcre_compile_all(patterns, syntax, &found->error, &report->message);
        syntax->resolve_property = pcre_resolve_property;
    }
    if (!refused(report)) {
        pattern->root = syntax_parse(&pattern->tree, patterns, syntax, found);
        parse_as_bytes_if_split(pattern, patterns, found);
    }
    pattern->is_regular = !found->irregular.text;
    if (perl && pattern->library && refused(report) && !syntax->multiline) {
        // Too large for our automata, but not for PCRE2.
        found->error.text = NULL;
        pattern->is_regular = false;
        pattern->root = tree_anything(&pattern->tree);
    }
    if (refused(report)) {
        return;
    }
    if (!pattern->is_regular && syntax->multiline) {
        refuse_irregular(report);
    } else if (!pattern->is_regular && !perl) {
        pattern->library = libc_compile_all(patterns, syntax, &found->error, &report->message);
    }
    pattern->names_raw_bytes = found->names_raw_bytes;
}

struct pattern *pattern_compile(struct pattern_list patterns, const struct pattern_options *options,
                                struct compile_report *report) {
    struct pattern *pattern = NEW(struct pattern);
    pattern->options = *options;
    pattern->options.syntax.matches_to_end = options->goal != GOAL_CONTAINS;
    tree_init(&pattern->tree, options->syntax.encoding);
    parse(pattern, patterns, report);
    if (refused(report)) {
        pattern_free(pattern);
        return NULL;
    }
    if (pattern->library && pattern->is_regular && !options->with_spans) {
        pattern->library->methods->free(pattern->library);
        pattern->library = NULL;
    } else if (pattern->library) {
        pattern->library->methods->prepare(pattern->library);
    }
    build_automata(pattern, patterns, report->syntax.spans_differ);
    return pattern;
}

void pattern_free(struct pattern *pattern) {
    if (!pattern) {
        return;
    }
    if (pattern->library) {
        pattern->library->methods->free(pattern->library);
    }
    nfa_free(pattern->nfa);
    nfa_free(pattern->starts);
    nfa_free(pattern->ends);
    alphabet_free(pattern->alphabet);
    tree_free(&pattern->tree);
    free(pattern);
}
