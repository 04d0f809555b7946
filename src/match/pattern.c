#include "match/pattern.h"

#include <stdlib.h>

void compile_report_free(struct compile_report *report) {
    syntax_report_free(&report->syntax);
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

// The tree from which spans come: see TRAIT_SPANS_DIFFER.
static node_id parse_for_spans(struct pattern *pattern, struct pattern_list patterns) {
    struct syntax_options options = pattern->options.syntax;
    struct syntax_report report = {0};
    options.for_spans = true;
    const node_id root = syntax_parse(&pattern->tree, patterns, &options, &report);
    syntax_report_free(&report);
    return report.error.text ? pattern->root : root;
}

static void build_automata(struct pattern *pattern, struct pattern_list patterns,
                           bool spans_differ) {
    const struct pattern_options *options = &pattern->options;
    struct tree *tree = &pattern->tree;
    const bool own_spans = options->with_spans && !pattern->backtracker && pattern->part_count == 0;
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

static void parse_again_in_bytes(struct pattern *pattern, struct pattern_list patterns) {
    struct syntax_report known = {0};
    tree_free(&pattern->tree);
    tree_init(&pattern->tree, ENCODING_BYTES);
    pattern->root = syntax_parse(&pattern->tree, patterns, &pattern->options.syntax, &known);
    syntax_report_free(&known);
}

static void parse(struct pattern *pattern, struct pattern_list patterns,
                  struct compile_report *report) {
    struct syntax_options *syntax = &pattern->options.syntax;
    struct syntax_report *found = &report->syntax;
    // PCRE2 goes first, because it defines what a valid Perl pattern is.
    if (syntax->dialect == DIALECT_PERL && patterns.count > 0) {
        pattern->backtracker = pcre_compile_all(patterns, syntax, &found->error, &report->message);
        syntax->resolve_property = pcre_resolve_property;
    }
    if (!refused(report)) {
        pattern->root = syntax_parse(&pattern->tree, patterns, syntax, found);
    }
    pattern->is_regular = !found->irregular.text;
    pattern->names_cr = found->names_cr;
    pattern->names_escape = found->names_escape;
    pattern->names_raw_bytes = found->names_raw_bytes;
    if (pattern->backtracker && refused(report) && !syntax->multiline) {
        // The pattern is too large for our automata, but not for PCRE2.
        found->error.text = NULL;
        pattern->is_regular = false;
        pattern->root = tree_anything(&pattern->tree);
    }
    if (!refused(report) && !pattern->is_regular && syntax->multiline) {
        refuse_irregular(report);
    }
}

// The whole list has been parsed, so the only news that a part can bring is an error of libc's.
static void compile_part(struct pattern *pattern, const struct part_patterns *part,
                         struct compile_report *report) {
    struct compile_report own = {0};
    const struct pattern_list list = {part->texts.items, part->texts.count};
    pattern->parts[pattern->part_count++] = pattern_compile(list, &pattern->options, &own);
    if (refused(&own) && !refused(report)) {
        buffer_printf(&report->message, "%s", own.syntax.error.text);
        report->syntax.error =
            (struct remark){.text = buffer_string(&report->message),
                            .pattern = part->places.items[own.syntax.error.pattern],
                            .offset = own.syntax.error.offset};
    }
    compile_report_free(&own);
}

// Decides what matches the patterns that have been parsed: automata, a backtracker, or several
// parts.
static void choose_how_to_match(struct pattern *pattern, struct pattern_list patterns,
                                struct compile_report *report) {
    const struct syntax_options *syntax = &pattern->options.syntax;
    const struct bytes traits = buffer_bytes(&report->syntax.traits);
    struct part_patterns parts[MOST_PARTS] = {0};
    if (parts_sort(patterns, traits, syntax, parts)) {
        for (size_t kind = 0; kind < MOST_PARTS; kind++) {
            if (parts[kind].texts.count > 0) {
                compile_part(pattern, &parts[kind], report);
            }
            part_patterns_free(&parts[kind]);
        }
        pattern->is_regular = false;
        if (parts_need_bytes(traits, syntax)) {
            pattern->root = tree_anything(&pattern->tree);
        }
        return;
    }
    if (parts_need_bytes(traits, syntax)) {
        parse_again_in_bytes(pattern, patterns);
    }
    if (!pattern->is_regular && !pattern->backtracker) {
        pattern->backtracker =
            libc_compile_all(patterns, syntax, &report->syntax.error, &report->message);
    }
}

struct pattern *pattern_compile(struct pattern_list patterns, const struct pattern_options *options,
                                struct compile_report *report) {
    struct pattern *pattern = NEW(struct pattern);
    pattern->options = *options;
    pattern->options.syntax.matches_to_end = options->goal != GOAL_CONTAINS;
    tree_init(&pattern->tree, options->syntax.encoding);
    parse(pattern, patterns, report);
    if (!refused(report)) {
        choose_how_to_match(pattern, patterns, report);
    }
    if (refused(report)) {
        pattern_free(pattern);
        return NULL;
    }
    if (pattern->backtracker && pattern->is_regular && !options->with_spans) {
        pattern->backtracker->methods->free(pattern->backtracker);
        pattern->backtracker = NULL;
    } else if (pattern->backtracker) {
        pattern->backtracker->methods->prepare(pattern->backtracker);
    }
    build_automata(pattern, patterns, syntax_report_has_trait(&report->syntax, TRAIT_SPANS_DIFFER));
    return pattern;
}

void pattern_free(struct pattern *pattern) {
    if (!pattern) {
        return;
    }
    if (pattern->backtracker) {
        pattern->backtracker->methods->free(pattern->backtracker);
    }
    for (size_t i = 0; i < pattern->part_count; i++) {
        pattern_free(pattern->parts[i]);
    }
    nfa_free(pattern->nfa);
    nfa_free(pattern->starts);
    nfa_free(pattern->ends);
    alphabet_free(pattern->alphabet);
    tree_free(&pattern->tree);
    free(pattern);
}

const struct backtracker *pattern_backtracker(const struct pattern *pattern) {
    const struct backtracker *backtracker = pattern->backtracker;
    for (size_t i = 0; i < pattern->part_count && !backtracker; i++) {
        backtracker = pattern->parts[i]->backtracker;
    }
    return backtracker;
}
