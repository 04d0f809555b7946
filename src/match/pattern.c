#include "match/pattern.h"

#include "match/split_plan.h"
#include "syntax/superset.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

void compile_report_free(struct compile_report *report) {
    syntax_report_free(&report->syntax);
    free(report->message.items);
}

static bool refused(const struct compile_report *report) {
    return report->syntax.error.text != NULL;
}

static void refuse_irregular(const struct pattern *pattern, struct compile_report *report) {
    buffer_printf(&report->message, "%s needs a regular pattern, and this has %s",
                  pattern_is_multiline(pattern) ? "--multiline" : "membership",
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

// Read backwards, a lookbehind is decided only after the start that it belongs to. So where a
// pattern begins with one, the start of the lookbehind's own text is marked.
static node_id root_for_starts(struct pattern *pattern, node_id root) {
    struct tree *tree = &pattern->tree;
    const struct node *node = tree_node(tree, root);
    if (node->kind == NODE_CONCAT && node->has_lookarounds) {
        struct u32_list row = {0};
        u32_append(&row, tree_children(tree, node));
        const struct node *first = tree_node(tree, row.items[0]);
        const bool looks_behind = first->kind == NODE_LOOKAROUND && first->lookaround.is_behind &&
                                  !first->lookaround.is_negated;
        const uint32_t length = looks_behind ? tree_fixed_length(tree, first->lookaround.child) : 0;
        if (length > 1 && length != UNBOUNDED) {
            pattern->characters_before_start = length;
            row.items[0] = first->lookaround.child;
            root = tree_concat(tree, u32_all(&row));
        }
        free(row.items);
    }
    return tree_trim_back(tree, root);
}

// `is_expressed` says that the tree matches just what the patterns do.
static void build_automata(struct pattern *pattern, struct pattern_list patterns,
                           bool is_expressed) {
    const struct pattern_options *options = &pattern->options;
    struct tree *tree = &pattern->tree;
    const bool is_perl = options->syntax.dialect == DIALECT_PERL;
    const bool has_spans = options->with_spans && is_expressed && !pattern->rules;
    const bool has_starts = has_spans && !(is_perl && options->with_ends);
    const node_id line_root = pattern->root;
    node_id span_root = line_root;
    if (has_spans && pattern->spans_differ) {
        span_root = parse_for_spans(pattern, patterns);
    } else if (has_spans && options->needs_only_starts) {
        span_root = tree_trim_back(tree, line_root);
    }
    const node_id start_root = has_starts ? root_for_starts(pattern, span_root) : NODE_EMPTY;
    pattern->span_root = span_root;
    pattern->start_root = start_root;
    if (!pattern->is_regular) {
        pattern->root = superset_of_texts(tree, pattern->root);
    }
    if (options->goal == GOAL_CONTAINS) {
        pattern->root = tree_trim(tree, pattern->root);
    } else if (options->goal == GOAL_WHOLE) {
        nfa_add_line_endings(tree);
    }
    pattern->alphabet = alphabet_new(tree, options->terminator);
    if (has_spans && pattern_is_multiline(pattern)) {
        alphabet_use_end_marker(pattern->alphabet);
    }
    pattern->decodes |= pattern->alphabet->decodes;
    pattern->nfa = nfa_new(tree, pattern->root, pattern->alphabet, options->goal);
    if (has_starts) {
        pattern->starts = nfa_new(tree, start_root, pattern->alphabet, GOAL_STARTS);
    }
    if (has_spans && is_perl) {
        pattern->perl_ends = nfa_new(tree, span_root, pattern->alphabet, GOAL_PERL);
    }
    if (has_spans && pattern->is_regular && (!is_perl || options->with_ends)) {
        pattern->ends =
            nfa_new(tree, is_perl ? line_root : span_root, pattern->alphabet, GOAL_ENDS);
    }
}

static void parse_again_in_bytes(struct pattern *pattern, struct pattern_list patterns) {
    struct syntax_report known = {0};
    tree_free(&pattern->tree);
    tree_init(&pattern->tree, ENCODING_BYTES);
    pattern->root = syntax_parse(&pattern->tree, patterns, &pattern->options.syntax, &known);
    syntax_report_free(&known);
}

// PCRE2 goes first, because it defines what a valid Perl pattern is. A pattern that is too large
// for it is listed in `too_large`, if the automata might do without PCRE2.
static void check_perl(struct pattern *pattern, struct pattern_list patterns,
                       struct u32_list *too_large, struct compile_report *report) {
    struct syntax_options *syntax = &pattern->options.syntax;
    syntax->resolve_property = pcre_resolve_property;
    if (patterns.count == 1) {
        pattern->backtracker = pcre_compile_one(patterns.items[0], syntax);
    } else if (syntax->keeps_perl_limits && !syntax->multiline &&
               syntax->encoding != ENCODING_OTHER) {
        report->syntax.error =
            (struct remark){"the -P option only supports a single pattern", 0, NO_OFFSET};
        return;
    }
    const bool has_limit = syntax->keeps_perl_limits || pattern->options.with_ends;
    if (!pattern->backtracker) {
        pcre_check_all(patterns, syntax, has_limit ? NULL : too_large, &report->syntax.error,
                       &report->message);
    }
}

// Refuses a pattern that is too large for PCRE2, and cannot do without it.
static void note_too_large(const struct pattern *pattern, struct pattern_list patterns,
                           uint32_t index, struct compile_report *report) {
    uint8_t *traits = &report->syntax.traits.items[index];
    *traits |= TRAIT_TOO_LARGE_FOR_PCRE;
    if (*traits & TRAIT_IRREGULAR) {
        pcre_check_all((struct pattern_list){&patterns.items[index], 1}, &pattern->options.syntax,
                       NULL, &report->syntax.error, &report->message);
        report->syntax.error.pattern = index;
    }
}

static struct parsed_list parse(struct pattern *pattern, struct pattern_list patterns,
                                struct compile_report *report) {
    const struct syntax_options *syntax = &pattern->options.syntax;
    struct syntax_report *found = &report->syntax;
    struct u32_list too_large = {0};
    struct parsed_list list = {0};
    if (syntax->dialect == DIALECT_PERL && patterns.count > 0) {
        check_perl(pattern, patterns, &too_large, report);
    }
    if (!refused(report)) {
        list = syntax_parse_list(&pattern->tree, patterns, syntax, found);
    }
    for (size_t i = 0; i < too_large.count && !refused(report); i++) {
        note_too_large(pattern, patterns, too_large.items[i], report);
    }
    free(too_large.items);
    const bool leaves_lookarounds =
        pattern->options.with_ends && syntax_report_has_trait(found, TRAIT_LOOKAROUND);
    pattern->is_regular = !found->irregular.text && !leaves_lookarounds;
    pattern->spans_differ = syntax_report_has_trait(found, TRAIT_SPANS_DIFFER);
    pattern->names_cr = found->names_cr;
    pattern->names_escape = found->names_escape;
    pattern->names_raw_bytes = found->names_raw_bytes;
    if (!refused(report) && !pattern->is_regular && syntax->multiline) {
        refuse_irregular(pattern, report);
    }
    return list;
}

static void drop_backtracker(struct pattern *pattern) {
    if (pattern->backtracker) {
        pattern->backtracker->methods->free(pattern->backtracker);
        pattern->backtracker = NULL;
    }
}

// A rule gets its backtracker when a line needs it, but libc's errors must come before any output.
static void check_with_libc(struct pattern_list patterns, const struct syntax_options *syntax,
                            struct compile_report *report) {
    for (size_t i = 0; i < patterns.count && !refused(report); i++) {
        if (report->syntax.traits.items[i] & TRAIT_IRREGULAR) {
            struct backtracker *trial = libc_compile_all(
                (struct pattern_list){&patterns.items[i], 1}, syntax, &report->syntax.error);
            report->syntax.error.pattern = i;
            if (trial) {
                trial->methods->free(trial);
            }
        }
    }
}

static bool may_unite(const struct pattern *pattern, const struct syntax_report *report) {
    const struct pattern_options *options = &pattern->options;
    const struct bytes traits = buffer_bytes(&report->traits);
    return options->splitting == SPLIT_IF_FASTER && pattern->is_regular &&
           !split_is_needed(traits, &options->syntax, options->with_spans) &&
           !syntax_report_has_trait(report, TRAIT_TOO_LARGE_FOR_PCRE) &&
           !any_needs_bytes(traits, &options->syntax);
}

// The rule set takes over the pattern's tree and the list.
static void compile_as_rules(struct pattern *pattern, struct pattern_list patterns,
                             struct parsed_list list, struct compile_report *report) {
    const struct syntax_options *syntax = &pattern->options.syntax;
    const bool is_perl = syntax->dialect == DIALECT_PERL;
    const bool has_lines = pattern->options.terminator != NO_TERMINATOR;
    const bool is_for_membership = !has_lines && !pattern_is_multiline(pattern);
    drop_backtracker(pattern);
    if (!is_perl) {
        check_with_libc(patterns, syntax, report);
    }
    // A rule's program leaves out its lookarounds, and the rule alone confirms a line.
    if (has_lines && syntax_report_has_trait(&report->syntax, TRAIT_LOOKAROUND)) {
        pattern->is_regular = false;
    }
    if (report->syntax.irregular.text) {
        pattern->backtracker_name = is_perl ? "pcre2" : "libc";
    }
    pattern->may_unite = may_unite(pattern, &report->syntax);
    pattern->decodes = alphabet_would_decode(&pattern->tree);
    struct u32_list left_out = {0};
    pattern->rules = rule_set_new(
        patterns, buffer_bytes(&report->syntax.traits), (struct rule_tree){pattern->tree, list},
        syntax, pattern->options.terminator, is_for_membership ? &left_out : NULL);
    if (is_for_membership) {
        tree_init(&pattern->tree, syntax->encoding);
        for (size_t i = 0; i < left_out.count; i++) {
            left_out.items[i] =
                rule_tree_copy(&pattern->tree, &pattern->rules->in_characters, left_out.items[i]);
        }
        pattern->root = tree_alternate(&pattern->tree, u32_all(&left_out));
    } else {
        tree_init(&pattern->tree, ENCODING_BYTES);
        pattern->root = tree_anything(&pattern->tree);
    }
    free(left_out.items);
}

// glibc accepts some lines that it should not. A closer automaton would drop those only in a large
// input, so a pattern that stays with glibc gets none.
static void note_references(struct pattern *pattern, struct bytes source) {
    const struct pattern_options *options = &pattern->options;
    const struct backtracker *before = pattern->backtracker;
    if (options->syntax.dialect != DIALECT_PERL && options->terminator == '\n') {
        pattern->backtracker = posix_by_pcre(pattern->backtracker, source, &options->syntax);
    }
    if (options->syntax.dialect == DIALECT_PERL || pattern->backtracker != before) {
        buffer_add(&pattern->source, source);
    }
}

static void compile_as_union(struct pattern *pattern, struct pattern_list patterns,
                             struct parsed_list list, struct compile_report *report) {
    const struct syntax_options *syntax = &pattern->options.syntax;
    pattern->root = syntax_union(&pattern->tree, &list, u32_all(&list.roots));
    free(list.roots.items);
    const bool needs_bytes = any_needs_bytes(buffer_bytes(&report->syntax.traits), syntax);
    if (needs_bytes) {
        parse_again_in_bytes(pattern, patterns);
    }
    const bool has_lookarounds = tree_node(&pattern->tree, pattern->root)->has_lookarounds;
    const bool has_lines = pattern->options.terminator != NO_TERMINATOR;
    const bool may_help = pattern->options.with_ends ||
                          (has_lines && (pattern->options.with_spans || has_lookarounds));
    if (pattern->is_regular && !may_help) {
        drop_backtracker(pattern);
    } else if (!pattern->is_regular && !pattern->backtracker) {
        pattern->backtracker = libc_compile_all(patterns, syntax, &report->syntax.error);
    }
    if (!pattern->backtracker) {
        return;
    }
    if (pattern->is_regular && !pattern->options.with_ends) {
        pattern->backtracker->role = ROLE_FOR_AUTOMATA;
    } else {
        pattern->backtracker_name = syntax->dialect == DIALECT_PERL ? "pcre2" : "libc";
    }
    const bool may_refer =
        patterns.count == 1 && syntax_may_have_escape(patterns.items[0], '1', '9');
    if (!pattern->is_regular && may_refer && !needs_bytes && syntax->encoding != ENCODING_OTHER) {
        note_references(pattern, patterns.items[0]);
    }
    pattern->backtracker->methods->prepare(pattern->backtracker);
}

static bool splits(const struct pattern *pattern, const struct parsed_list *list,
                   struct bytes traits) {
    const struct pattern_options *options = &pattern->options;
    if (options->goal != GOAL_CONTAINS || traits.size == 0) {
        return false;
    }
    if (options->splitting == SPLIT_ALWAYS ||
        (options->splitting == SPLIT_IF_SEVERAL && traits.size > 1)) {
        return true;
    }
    if (split_is_needed(traits, &options->syntax, options->with_spans)) {
        return true;
    }
    return options->splitting != SPLIT_IF_NEEDED &&
           split_is_faster(&pattern->tree, u32_all(&list->roots));
}

struct pattern *pattern_compile(struct pattern_list patterns, const struct pattern_options *options,
                                struct compile_report *report) {
    struct pattern *pattern = NEW(struct pattern);
    pattern->options = *options;
    pattern->line_terminator =
        options->terminator == NO_TERMINATOR ? '\n' : (uint8_t)options->terminator;
    pattern->rule_count = patterns.count;
    pattern->options.syntax.matches_to_end = options->goal != GOAL_CONTAINS;
    tree_init(&pattern->tree, options->syntax.encoding);
    const struct parsed_list list = parse(pattern, patterns, report);
    if (refused(report)) {
        free(list.roots.items);
    } else if (splits(pattern, &list, buffer_bytes(&report->syntax.traits))) {
        compile_as_rules(pattern, patterns, list, report);
    } else {
        compile_as_union(pattern, patterns, list, report);
    }
    if (refused(report)) {
        pattern_free(pattern);
        return NULL;
    }
    build_automata(pattern, patterns, !report->syntax.irregular.text);
    return pattern;
}

void pattern_free(struct pattern *pattern) {
    if (!pattern) {
        return;
    }
    drop_backtracker(pattern);
    rule_set_free(pattern->rules);
    nfa_free(pattern->nfa);
    nfa_free(pattern->starts);
    nfa_free(pattern->ends);
    nfa_free(pattern->perl_ends);
    alphabet_free(pattern->alphabet);
    tree_free(&pattern->tree);
    free(pattern->source.items);
    free(pattern);
}

bool patterns_reach_across_lines(struct pattern_list patterns, struct syntax_options syntax) {
    struct syntax_report report = {0};
    struct tree tree;
    syntax.resolve_property = pcre_resolve_property;
    syntax.for_spans = true;
    tree_init(&tree, syntax.encoding);
    syntax_parse(&tree, patterns, &syntax, &report);
    const bool reach =
        report.error.text || report.irregular.text || !tree_keeps_within_lines(&tree);
    tree_free(&tree);
    syntax_report_free(&report);
    return reach;
}
