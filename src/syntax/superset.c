#include "syntax/superset.h"

#include <stdlib.h>

// The ends of the whole match that a node touches.
struct ends {
    bool front;
    bool back;
};

static node_id widen(struct tree *tree, node_id id, struct ends ends);

static node_id widen_children(struct tree *tree, struct node node, struct ends ends) {
    const bool is_row = node.kind == NODE_CONCAT;
    struct u32_list children = {0};
    u32_append(&children, tree_children(tree, &node));
    for (size_t i = 0; i < children.count; i++) {
        const struct ends of_child = {.front = ends.front && (!is_row || i == 0),
                                      .back = ends.back && (!is_row || i + 1 == children.count)};
        children.items[i] = widen(tree, children.items[i], of_child);
    }
    const node_id wider =
        is_row ? tree_concat(tree, u32_all(&children)) : tree_alternate(tree, u32_all(&children));
    free(children.items);
    return wider;
}

static node_id widen_lookaround(struct tree *tree, struct lookaround look, struct ends ends) {
    const bool extends_match = look.is_behind ? ends.front : ends.back;
    if (look.is_negated || !extends_match) {
        return NODE_EMPTY;
    }
    return widen(tree, look.child, (struct ends){.front = look.is_behind, .back = !look.is_behind});
}

static node_id widen(struct tree *tree, node_id id, struct ends ends) {
    const struct node node = *tree_node(tree, id);
    if (!node.has_lookarounds) {
        return id;
    }
    switch (node.kind) {
    case NODE_LOOKAROUND:
        return widen_lookaround(tree, node.lookaround, ends);
    case NODE_REPEAT:
        return tree_repeat(tree, superset_of_matches(tree, node.repeat.child), node.repeat.min,
                           node.repeat.max);
    default:
        return widen_children(tree, node, ends);
    }
}

node_id superset_of_matches(struct tree *tree, node_id root) {
    return widen(tree, root, (struct ends){.front = false, .back = false});
}

node_id superset_of_texts(struct tree *tree, node_id root) {
    return widen(tree, root, (struct ends){.front = true, .back = true});
}
