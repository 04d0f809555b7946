#include "match/spans/span_reach.h"

#include "syntax/superset.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

// The longest reach that is kept as a bound, in characters. So many are searched twice at each
// border, and past that an automaton finds the open starts.
#define LONGEST_BOUND 1024
// The automaton of open starts begins in all states of its NFA, so a larger NFA is too slow.
#define MOST_STATES 200000
// Under --multiline, a bound would hold back the last lines of a live pipe. So a pattern of up to
// so many states gets the automaton even if it has one.
#define MOST_STATES_AGAINST_DELAY 2000

// A rule's match may have an origin that is not told, or be in bytes.
static bool can_be_known(const struct pattern *pattern) {
    const bool is_perl = pattern->options.syntax.dialect == DIALECT_PERL;
    if (!pattern->is_regular || (pattern->spans_differ && (pattern->rules || !is_perl))) {
        return false;
    }
    return !pattern->rules || pattern->rules->in_bytes.parsed.roots.count == 0;
}

// Whether any repeat without a bound may take a letter and a blank, and any newlines in the text.
static bool has_gap(const struct tree *tree, int terminator) {
    for (node_id id = 0; id < tree->nodes.count; id++) {
        const struct node *node = tree_node(tree, id);
        if (node->kind == NODE_REPEAT && node->repeat.max > LONGEST_BOUND &&
            tree_may_take(tree, id, 'e') && tree_may_take(tree, id, ' ') &&
            (terminator != NO_TERMINATOR || tree_may_take(tree, id, '\n'))) {
            return true;
        }
    }
    return false;
}

// As much of the start of a pattern as has a small bound.
static node_id bounded_front(struct tree *tree, node_id id) {
    const struct node node = *tree_node(tree, id);
    if (node.longest <= LONGEST_BOUND) {
        return id;
    }
    if (node.kind == NODE_REPEAT) {
        return node.repeat.min > 0 ? bounded_front(tree, node.repeat.child) : NODE_EMPTY;
    }
    struct u32_list parts = {0};
    uint64_t length = 0;
    for (size_t i = 0;
         node.kind != NODE_GRAPH && i < node.children.count && length <= LONGEST_BOUND; i++) {
        const node_id child = tree_children(tree, &node).items[i];
        length += node.kind == NODE_CONCAT ? tree_node(tree, child)->longest : 0;
        u32_push(&parts, bounded_front(tree, child));
    }
    const node_id front = node.kind == NODE_ALTERNATE ? tree_alternate(tree, u32_all(&parts))
                                                      : tree_concat(tree, u32_all(&parts));
    free(parts.items);
    return front;
}

static void make_automaton(struct span_reach *reach, const struct tree *from, struct u32_view roots,
                           int terminator) {
    struct u32_list copies = {0};
    tree_init(&reach->tree, from->encoding);
    for (size_t i = 0; i < roots.count; i++) {
        u32_push(&copies, tree_copy(&reach->tree, from, roots.items[i]));
    }
    const node_id root = tree_alternate(&reach->tree, u32_all(&copies));
    reach->has_gap = has_gap(&reach->tree, terminator);
    reach->front = bounded_front(&reach->tree, superset_of_matches(&reach->tree, root));
    reach->front_size =
        ((size_t)tree_node(&reach->tree, reach->front)->longest + 1) * UTF8_MAX_LENGTH;
    reach->alphabet = alphabet_new(&reach->tree, terminator);
    reach->open_starts = nfa_new(&reach->tree, root, reach->alphabet, GOAL_OPEN_STARTS);
    free(copies.items);
}

static void *make_reach(const void *argument) {
    const struct pattern *pattern = ((const struct plan *)argument)->pattern;
    const struct rule_set *set = pattern->rules;
    const struct tree *tree = set ? &set->in_characters.tree : &pattern->tree;
    const struct u32_view roots =
        set ? u32_all(&set->in_characters.parsed.roots) : (struct u32_view){&pattern->span_root, 1};
    struct span_reach *reach = NEW(struct span_reach);
    if (!can_be_known(pattern)) {
        return reach;
    }
    uint64_t behind = 0;
    uint64_t ahead = 0;
    uint64_t states = 0;
    bool turns = false;
    for (size_t i = 0; i < roots.count; i++) {
        const struct node *node = tree_node(tree, roots.items[i]);
        const struct reach of_lookarounds = tree_reach(tree, roots.items[i]);
        behind = MAX(behind, of_lookarounds.behind);
        ahead = MAX(ahead, (uint64_t)node->longest + of_lookarounds.ahead);
        states += node->size;
        turns |= of_lookarounds.turns;
    }
    // Whether a CR is that of a CRLF depends on one more character.
    const size_t character =
        pattern->options.syntax.encoding == ENCODING_UTF8 ? UTF8_MAX_LENGTH : 1;
    reach->behind = (size_t)(MIN(behind, LONGEST_BOUND) + 2) * UTF8_MAX_LENGTH;
    reach->ahead = (size_t)(MIN(ahead, LONGEST_BOUND) + 2) * character;
    reach->is_known =
        behind <= LONGEST_BOUND && (ahead <= LONGEST_BOUND || (!turns && states <= MOST_STATES));
    const bool spares_delay =
        pattern_is_multiline(pattern) && !turns && states <= MOST_STATES_AGAINST_DELAY;
    if (reach->is_known && (ahead > LONGEST_BOUND || spares_delay)) {
        make_automaton(reach, tree, roots, pattern->options.terminator);
    }
    return reach;
}

static void free_reach(void *value) {
    struct span_reach *reach = value;
    nfa_free(reach->open_starts);
    alphabet_free(reach->alphabet);
    tree_free(&reach->tree);
    free(reach);
}

const struct span_reach *span_reach_of(const struct plan *plan) {
    return once_get(plan->span_reach, make_reach, plan, free_reach);
}
