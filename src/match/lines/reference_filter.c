#include "match/lines/reference_filter.h"

#include "syntax/references.h"

#include <stdlib.h>

// A DFA may take some milliseconds, and must stay in the L2 cache.
#define BUDGET ((struct budget){(size_t)12e6, 2 * MIB})
// A larger pattern, copied for each of hundreds of choices, has no small DFA.
#define LARGEST_PATTERN 512

// Returns NULL if the pattern is too large, or its groups have fewer characters than `recall` asks.
static struct pattern *compile_superset(const struct pattern *original, struct recall recall) {
    struct pattern *pattern = NEW(struct pattern);
    struct tree *tree = &pattern->tree;
    const struct bytes source = buffer_bytes(&original->source);
    struct syntax_report report = {0};
    pattern->options = original->options;
    pattern->options.syntax.with_groups = true;
    tree_init(tree, original->tree.encoding);
    const node_id root =
        syntax_parse(tree, (struct pattern_list){&source, 1}, &pattern->options.syntax, &report);
    syntax_report_free(&report);
    struct recall used = recall;
    const bool is_small = !report.error.text && tree_node(tree, root)->size <= LARGEST_PATTERN;
    const node_id closer =
        is_small ? tree_trim(tree, references_superset(tree, root, pattern->options.syntax.dialect,
                                                       &used))
                 : NODE_EMPTY;
    if (!is_small || used.characters < recall.characters) {
        pattern_free(pattern);
        return NULL;
    }
    // A prefilter finds better factors in a tree that has not been cut into choices.
    pattern->root = tree_trim(tree, references_superset(tree, root, pattern->options.syntax.dialect,
                                                        &(struct recall){0}));
    pattern->has_wider_root = true;
    pattern->alphabet = alphabet_new(tree, pattern->options.terminator);
    pattern->nfa = nfa_new(tree, closer, pattern->alphabet, GOAL_CONTAINS);
    return pattern;
}

// Remembers more and more, for as long as the DFA stays small.
static void *make_filter(const void *argument) {
    static const struct recall steps[] = {{8, 1}, {32, 1}, {16, 2}};
    const struct plan *plan = argument;
    struct reference_filter *filter = NEW(struct reference_filter);
    struct dfa *dfa = NULL;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        struct pattern *pattern = compile_superset(plan->pattern, steps[i]);
        struct dfa *closer =
            pattern ? plan_build_dfa(pattern->nfa, &(struct repertoire){0}, BUDGET) : NULL;
        if (!closer) {
            pattern_free(pattern);
            break;
        }
        pattern_free(filter->pattern);
        dfa_free(dfa);
        filter->pattern = pattern;
        dfa = closer;
    }
    if (dfa) {
        plan_init(&filter->plan, filter->pattern, &plan->tuning);
        filter->dfa = line_dfa_new(dfa, &filter->plan);
    }
    return filter;
}

static void free_filter(void *value) {
    struct reference_filter *filter = value;
    if (filter->pattern) {
        line_dfa_free(filter->dfa);
        plan_free(&filter->plan);
        pattern_free(filter->pattern);
    }
    free(filter);
}

const struct reference_filter *reference_filter_of(const struct plan *plan) {
    return once_get(plan->references, make_filter, plan, free_filter);
}
