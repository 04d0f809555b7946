// An atomic group keeps only the first way in which its body matches. A way is the first if, at
// each choice where it passed an option over, that option could not have reached the group's end. A
// negative lookahead says just that:
//
//     (?>a|ab)    becomes    a|(?!a)ab
//     \d++        becomes    \d+(?!\d)
//
// So each part is rewritten with its `rest`, which is all that follows it within the group. Options
// that start with different characters exclude each other, and need no lookahead.
#include "syntax/atomic.h"

#include "syntax/charset.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

// Each lookahead copies a rest, so the result grows faster than the body. These limits, in parts
// that are rewritten and in NFA states that are added, leave room for a grammar of quoted strings.
#define MOST_PARTS 256
#define MOST_ADDED_STATES 8192

struct rewrite {
    struct tree *tree;
    size_t parts;
    bool has_failed;
};

static node_id first_way(struct rewrite *rewrite, node_id id, node_id rest);

static bool has_one_end(const struct tree *tree, node_id id) {
    return tree_node(tree, id)->is_atomic || tree_fixed_length(tree, id) != UNBOUNDED;
}

static void add_first_characters(const struct tree *tree, node_id id, struct u32_list *set) {
    const struct node *node = tree_node(tree, id);
    if (node->kind == NODE_SET) {
        u32_append(set, interner_get(&tree->sets, node->set));
    } else if (node->kind == NODE_REPEAT) {
        add_first_characters(tree, node->repeat.child, set);
    } else if (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) {
        const struct u32_view children = tree_children(tree, node);
        for (size_t i = 0; i < children.count; i++) {
            add_first_characters(tree, children.items[i], set);
            if (node->kind == NODE_CONCAT && !tree_node(tree, children.items[i])->may_be_empty) {
                break;
            }
        }
    }
}

static bool may_start_alike(const struct tree *tree, node_id a, node_id b) {
    bool are_alike = tree_node(tree, a)->may_be_empty || tree_node(tree, b)->may_be_empty;
    struct u32_list of_a = {0};
    struct u32_list of_b = {0};
    add_first_characters(tree, a, &of_a);
    add_first_characters(tree, b, &of_b);
    charset_tidy(&of_a);
    for (size_t i = 0; i < of_b.count && !are_alike; i += 2) {
        are_alike =
            charset_meets(u32_all(&of_a), (struct code_range){of_b.items[i], of_b.items[i + 1]});
    }
    free(of_a.items);
    free(of_b.items);
    return are_alike;
}

static node_id join(struct tree *tree, node_id first, node_id second) {
    return tree_concat(tree, TREE_NODES(first, second));
}

// What must hold where the option `taken` is taken, though Perl prefers the option `passed`.
static node_id guard(struct tree *tree, node_id passed, node_id taken, node_id rest) {
    const node_id to_the_end = join(tree, passed, rest);
    if (!may_start_alike(tree, to_the_end, join(tree, taken, rest))) {
        return NODE_EMPTY;
    }
    return tree_lookaround(tree, (struct lookaround){.child = to_the_end, .is_negated = true});
}

static node_id first_of_row(struct rewrite *rewrite, struct node node, node_id rest) {
    struct u32_list parts = {0};
    u32_append(&parts, tree_children(rewrite->tree, &node));
    for (size_t i = parts.count; i-- > 0 && !rewrite->has_failed;) {
        const node_id part = parts.items[i];
        parts.items[i] = first_way(rewrite, part, rest);
        rest = join(rewrite->tree, part, rest);
    }
    const node_id row = tree_concat(rewrite->tree, u32_all(&parts));
    free(parts.items);
    return row;
}

static node_id first_of_alternatives(struct rewrite *rewrite, struct node node, node_id rest) {
    struct tree *tree = rewrite->tree;
    struct u32_list options = {0};
    u32_append(&options, tree_children(tree, &node));
    for (size_t i = options.count; i-- > 0 && !rewrite->has_failed;) {
        const node_id option = options.items[i];
        options.items[i] = first_way(rewrite, option, rest);
        if (i > 0) {
            const node_id earlier = tree_alternate(tree, (struct u32_view){options.items, i});
            options.items[i] = join(tree, guard(tree, earlier, option, rest), options.items[i]);
        }
    }
    const node_id any = tree_alternate(tree, u32_all(&options));
    free(options.items);
    return any;
}

static node_id with_counts(struct tree *tree, struct node repeat, uint32_t min, uint32_t max) {
    return repeat.is_lazy ? tree_lazy_repeat(tree, repeat.repeat.child, min, max)
                          : tree_repeat(tree, repeat.repeat.child, min, max);
}

static uint32_t one_less(uint32_t count) {
    return count == 0 || count == UNBOUNDED ? count : count - 1;
}

// A greedy repeat at the group's end stops only at its most, or where no copy follows.
static node_id all_copies(struct tree *tree, struct node repeat) {
    const node_id child = repeat.repeat.child;
    const uint32_t max = repeat.repeat.max;
    const node_id short_of_most =
        join(tree, tree_repeat(tree, child, repeat.repeat.min, one_less(max)),
             guard(tree, child, NODE_EMPTY, NODE_EMPTY));
    if (max == UNBOUNDED) {
        return short_of_most;
    }
    const node_id most = tree_repeat(tree, child, max, max);
    return tree_alternate(tree, TREE_NODES(most, short_of_most));
}

// Takes one copy off the front of the repeat.
static node_id first_of_repeat(struct rewrite *rewrite, struct node repeat, node_id rest) {
    struct tree *tree = rewrite->tree;
    const node_id child = repeat.repeat.child;
    const uint32_t min = repeat.repeat.min;
    const uint32_t max = repeat.repeat.max;
    if (max == UNBOUNDED && tree_node(tree, child)->may_be_empty) {
        rewrite->has_failed = true;
        return NODE_EMPTY;
    }
    if (rest == NODE_EMPTY && !repeat.is_lazy && min < max && has_one_end(tree, child)) {
        return all_copies(tree, repeat);
    }
    const node_id others = with_counts(tree, repeat, one_less(min), one_less(max));
    node_id copy = first_way(rewrite, child, join(tree, others, rest));
    if (min > 0) {
        return join(tree, copy, first_way(rewrite, others, rest));
    }
    const node_id going_on = join(tree, child, others);
    node_id stop = NODE_EMPTY;
    if (repeat.is_lazy) {
        copy = join(tree, guard(tree, NODE_EMPTY, going_on, rest), copy);
    } else {
        stop = guard(tree, going_on, NODE_EMPTY, rest);
    }
    if (max == UNBOUNDED) {
        return join(tree, tree_repeat(tree, copy, 0, UNBOUNDED), stop);
    }
    const node_id go_on = join(tree, copy, first_way(rewrite, others, rest));
    return tree_alternate(tree, TREE_NODES(go_on, stop));
}

static node_id first_way(struct rewrite *rewrite, node_id id, node_id rest) {
    const struct node node = *tree_node(rewrite->tree, id);
    rewrite->parts++;
    rewrite->has_failed |= rewrite->parts > MOST_PARTS;
    if (rewrite->has_failed || has_one_end(rewrite->tree, id)) {
        return id;
    }
    switch (node.kind) {
    case NODE_CONCAT:
        return first_of_row(rewrite, node, rest);
    case NODE_ALTERNATE:
        return first_of_alternatives(rewrite, node, rest);
    default:
        return first_of_repeat(rewrite, node, rest);
    }
}

bool atomic_rewrite(struct tree *tree, node_id *node) {
    struct rewrite rewrite = {.tree = tree};
    const uint64_t size = tree_node(tree, *node)->size;
    if (size > MOST_ADDED_STATES) {
        return false;
    }
    const node_id rewritten = first_way(&rewrite, *node, NODE_EMPTY);
    if (rewrite.has_failed || tree_node(tree, rewritten)->size > size + MOST_ADDED_STATES) {
        return false;
    }
    *node = rewritten == *node ? rewritten : tree_mark_atomic(tree, rewritten);
    return true;
}
