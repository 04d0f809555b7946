#include "syntax/conditions.h"

#define MOST_COMBINATIONS 4096

// Of the ways through a node that pass a lookaround. A way that passes none makes the others
// needless.
struct estimate {
    uint32_t combinations; // zero if there is no such way; at most MOST_COMBINATIONS
    uint32_t largest;      // the size of a lookaround, which stands for how long it stays open
};

static struct estimate estimate_of(const struct tree *tree, node_id id);

static uint32_t capped(uint32_t combinations) {
    return MIN(combinations, MOST_COMBINATIONS);
}

// In a row, only the choices that are made at one position are sure to be open together.
static struct estimate of_children(const struct tree *tree, const struct node *node) {
    struct estimate all = {0, 0};
    uint32_t at_one_position = 1;
    for (size_t i = 0; i < node->children.count; i++) {
        const node_id child = tree_children(tree, node).items[i];
        const struct estimate one = estimate_of(tree, child);
        all.largest = MAX(all.largest, one.largest);
        if (node->kind == NODE_ALTERNATE) {
            all.combinations = capped(all.combinations + one.combinations);
            continue;
        }
        at_one_position = capped(at_one_position * MAX(one.combinations, 1));
        all.combinations =
            one.combinations > 0 ? MAX(all.combinations, at_one_position) : all.combinations;
        at_one_position = tree_node(tree, child)->may_be_empty ? at_one_position : 1;
    }
    return all;
}

static struct estimate of_repeat(const struct tree *tree, const struct node *node) {
    struct estimate all = estimate_of(tree, node->repeat.child);
    const uint32_t of_copy = all.combinations;
    for (uint32_t copy = 1;
         copy < MIN(node->repeat.max, all.largest) && all.combinations < MOST_COMBINATIONS;
         copy++) {
        all.combinations = capped(all.combinations * of_copy);
    }
    return all;
}

// A lookbehind is a lookahead to the automaton that reads backwards. One character is decided at
// once.
static struct estimate of_lookaround(const struct tree *tree, const struct node *node) {
    const struct node *body = tree_node(tree, node->lookaround.child);
    if (body->longest <= 1 && !body->has_lookarounds) {
        return (struct estimate){0, 0};
    }
    const bool multiplies = conditions_may_multiply(tree, node->lookaround.child);
    return (struct estimate){multiplies ? MOST_COMBINATIONS : 1, body->size};
}

static struct estimate estimate_of(const struct tree *tree, node_id id) {
    const struct node *node = tree_node(tree, id);
    if (!node->has_lookarounds) {
        return (struct estimate){0, 0};
    }
    switch (node->kind) {
    case NODE_LOOKAROUND:
        return of_lookaround(tree, node);
    case NODE_REPEAT:
        return of_repeat(tree, node);
    default:
        return of_children(tree, node);
    }
}

bool conditions_may_multiply(const struct tree *tree, node_id root) {
    return estimate_of(tree, root).combinations >= MOST_COMBINATIONS;
}
