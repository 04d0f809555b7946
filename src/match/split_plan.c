// The constants here are judgements, which bench/sweep.py puts to the test.
#include "match/split_plan.h"

// A union of up to so many alternatives has a prefilter of probes, or a DFA that is small.
#define MOST_UNITED 16
// Inside a pattern there may be more alternatives, because the text around them makes them rarer.
#define MOST_UNITED_INSIDE 32
// Each alternative with a gap, such as .*, may double the states of the union's DFA.
#define MOST_UNITED_WITH_GAPS 4

bool any_needs_bytes(struct bytes traits, const struct syntax_options *options) {
    for (size_t i = 0; i < traits.size; i++) {
        if (syntax_needs_bytes(traits.data[i], options)) {
            return true;
        }
    }
    return false;
}

bool split_is_needed(struct bytes traits, const struct syntax_options *options, bool with_spans) {
    unsigned of_any = 0;
    for (size_t i = 0; i < traits.size; i++) {
        of_any |= traits.data[i];
    }
    const bool is_list = traits.size > 1;
    if (options->dialect == DIALECT_PERL && with_spans) {
        return is_list;
    }
    // In a locale that only libc knows, all patterns are left to it.
    if (of_any & TRAIT_IRREGULAR && options->encoding != ENCODING_OTHER) {
        return is_list;
    }
    return of_any & TRAIT_WORD_ANCHOR && any_needs_bytes(traits, options);
}

static bool has_gap(const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    if (node->kind == NODE_REPEAT) {
        return node->repeat.max - node->repeat.min > 1 || has_gap(tree, node->repeat.child);
    }
    for (size_t i = 0;
         (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) && i < node->children.count;
         i++) {
        if (has_gap(tree, tree_children(tree, node).items[i])) {
            return true;
        }
    }
    return false;
}

bool split_is_faster(const struct tree *tree, struct u32_view roots) {
    if (tree->encoding == ENCODING_OTHER) {
        return false;
    }
    if (roots.count > MOST_UNITED) {
        return true;
    }
    size_t widest = 0;
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const struct node *node = &tree->nodes.items[i];
        widest = MAX(widest, node->kind == NODE_ALTERNATE ? node->children.count : 0);
    }
    size_t with_gaps = 0;
    for (size_t i = 0; i < roots.count; i++) {
        with_gaps += has_gap(tree, roots.items[i]);
    }
    return widest > MOST_UNITED_INSIDE || with_gaps > MOST_UNITED_WITH_GAPS;
}
