#include "syntax/tree_facts.h"

#include "syntax/charset.h"

// The pairs of neighbours between which the node matches the empty string.
static assertion empty_matches(const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    const assertion everywhere = assertion_between(ON_ANY, ON_ANY);
    assertion pairs = 0;
    switch (node->kind) {
    case NODE_ASSERT:
        return node->pairs;
    case NODE_REPEAT:
        return node->repeat.min == 0 ? everywhere : empty_matches(tree, node->repeat.child);
    case NODE_CONCAT:
        pairs = everywhere;
        for (size_t i = 0; i < node->children.count && pairs != 0; i++) {
            pairs &= empty_matches(tree, tree_children(tree, node).items[i]);
        }
        return pairs;
    case NODE_ALTERNATE:
        for (size_t i = 0; i < node->children.count; i++) {
            pairs |= empty_matches(tree, tree_children(tree, node).items[i]);
        }
        return pairs;
    default:
        return 0;
    }
}

bool tree_matches_everything(const struct tree *tree, node_id root) {
    const assertion pairs = empty_matches(tree, root);
    const assertion at_start = assertion_between(ON(SIDE_EDGE), ON_ANY);
    const assertion at_end = assertion_between(ON_ANY, ON(SIDE_EDGE));
    return (pairs & at_start) == at_start || (pairs & at_end) == at_end;
}

// Lookarounds are taken to hold.
static bool may_be_empty_inside(const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    if (!node->may_be_empty || !node->has_dead_ends) {
        return node->may_be_empty;
    }
    size_t empty_children = 0;
    switch (node->kind) {
    case NODE_ASSERT:
        return assertion_holds(node->pairs, SIDE_OTHER, SIDE_OTHER);
    case NODE_REPEAT:
        return node->repeat.min == 0 || may_be_empty_inside(tree, node->repeat.child);
    case NODE_CONCAT:
    case NODE_ALTERNATE:
        for (size_t i = 0; i < node->children.count; i++) {
            empty_children += may_be_empty_inside(tree, tree_children(tree, node).items[i]);
        }
        return node->kind == NODE_CONCAT ? empty_children == node->children.count
                                         : empty_children > 0;
    default:
        return true;
    }
}

bool tree_tests_inner_positions(const struct tree *tree, node_id root) {
    return tree_node(tree, root)->has_dead_ends && may_be_empty_inside(tree, root);
}

static bool has_letter(struct u32_view set) {
    return charset_meets(set, (struct code_range){'A', 'Z' + 1}) ||
           charset_meets(set, (struct code_range){'a', 'z' + 1});
}

bool tree_needs_non_letter(const struct tree *tree, node_id root) {
    const struct node *node = tree_node(tree, root);
    if (node->kind == NODE_SET) {
        return !has_letter(interner_get(&tree->sets, node->set));
    }
    if (node->kind == NODE_REPEAT) {
        return node->repeat.min > 0 && tree_needs_non_letter(tree, node->repeat.child);
    }
    if (node->kind != NODE_CONCAT && node->kind != NODE_ALTERNATE) {
        return false;
    }
    size_t with_non_letter = 0;
    for (size_t i = 0; i < node->children.count; i++) {
        if (tree_needs_non_letter(tree, tree_children(tree, node).items[i])) {
            with_non_letter++;
        }
    }
    return node->kind == NODE_CONCAT ? with_non_letter > 0
                                     : with_non_letter == node->children.count;
}

bool tree_may_take(const struct tree *tree, node_id root, uint32_t code) {
    const struct node *node = tree_node(tree, root);
    switch (node->kind) {
    case NODE_SET:
        return charset_has(interner_get(&tree->sets, node->set), code);
    case NODE_ASSERT:
    case NODE_LOOKAROUND:
    case NODE_NEW_START:
        return false;
    case NODE_REPEAT:
        return tree_may_take(tree, node->repeat.child, code);
    case NODE_GRAPH:
        return true;
    default:
        for (size_t i = 0; i < node->children.count; i++) {
            if (tree_may_take(tree, tree_children(tree, node).items[i], code)) {
                return true;
            }
        }
        return false;
    }
}

struct reach tree_reach(const struct tree *tree, node_id root) {
    const struct node *node = tree_node(tree, root);
    struct reach reach = {0};
    if (!node->has_lookarounds) {
        return reach;
    }
    if (node->kind == NODE_REPEAT) {
        return tree_reach(tree, node->repeat.child);
    }
    if (node->kind == NODE_LOOKAROUND) {
        reach = tree_reach(tree, node->lookaround.child);
        reach.turns |= node->lookaround.is_behind && reach.ahead > 0;
        uint32_t *side = node->lookaround.is_behind ? &reach.behind : &reach.ahead;
        const uint64_t longest = tree_node(tree, node->lookaround.child)->longest;
        *side = (uint32_t)MIN(*side + longest, UNBOUNDED);
        return reach;
    }
    for (size_t i = 0; i < node->children.count; i++) {
        const struct reach of_child = tree_reach(tree, tree_children(tree, node).items[i]);
        reach.behind = MAX(reach.behind, of_child.behind);
        reach.ahead = MAX(reach.ahead, of_child.ahead);
        reach.turns |= of_child.turns;
    }
    return reach;
}

uint32_t tree_fixed_length(const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    bool is_fixed = true;
    if (node->kind == NODE_REPEAT) {
        is_fixed = node->repeat.min == node->repeat.max &&
                   tree_fixed_length(tree, node->repeat.child) != UNBOUNDED;
    } else if (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) {
        const struct u32_view children = tree_children(tree, node);
        for (size_t i = 0; i < children.count && is_fixed; i++) {
            const uint32_t length = tree_fixed_length(tree, children.items[i]);
            is_fixed = node->kind == NODE_CONCAT ? length != UNBOUNDED : length == node->longest;
        }
    } else if (node->kind == NODE_NEW_START) {
        is_fixed = false;
    }
    return is_fixed ? node->longest : UNBOUNDED;
}

static unsigned as_in_one_line(unsigned side) {
    return side == SIDE_NEWLINE ? SIDE_EDGE : side;
}

// No line has the place between the text's last newline and its edge.
static bool tells_newline_from_edge(assertion pairs) {
    for (unsigned before = 0; before < SIDE_COUNT; before++) {
        for (unsigned after = 0; after < SIDE_COUNT; after++) {
            const bool is_in_line = before != SIDE_NEWLINE || after != SIDE_EDGE;
            if (is_in_line &&
                assertion_holds(pairs, before, after) !=
                    assertion_holds(pairs, as_in_one_line(before), as_in_one_line(after))) {
                return true;
            }
        }
    }
    return false;
}

bool tree_keeps_within_lines(const struct tree *tree) {
    for (node_id id = 0; id < tree->nodes.count; id++) {
        const struct node *node = tree_node(tree, id);
        if ((node->kind == NODE_SET && tree_may_take(tree, id, '\n')) ||
            (node->kind == NODE_ASSERT && tells_newline_from_edge(node->pairs))) {
            return false;
        }
    }
    return true;
}
