#include "syntax/tree.h"

#include "syntax/charset.h"

#include <stdlib.h>

static uint32_t saturate(uint64_t value) {
    return (uint32_t)MIN(value, UINT32_MAX);
}

static node_id add_node(struct tree *tree, struct node node) {
    VECTOR_PUSH(&tree->nodes, node);
    return (node_id)tree->nodes.count - 1;
}

void tree_init(struct tree *tree, enum encoding encoding) {
    *tree = (struct tree){.encoding = encoding};
    VECTOR_RESERVE(&tree->children, 1);
    add_node(tree, (struct node){.kind = NODE_CONCAT, .may_be_empty = true});
}

void tree_free(struct tree *tree) {
    free(tree->nodes.items);
    free(tree->children.items);
    free(tree->set_nodes.items);
    interner_free(&tree->sets);
}

static node_id node_of_set(struct tree *tree, struct u32_view bounds) {
    const uint32_t set = intern(&tree->sets, bounds);
    if (set == tree->set_nodes.count) {
        const struct node node = {.kind = NODE_SET, .size = 1, .longest = 1, .set = set};
        u32_push(&tree->set_nodes, add_node(tree, node));
    }
    return tree->set_nodes.items[set];
}

node_id tree_set(struct tree *tree, struct u32_list *set) {
    charset_tidy(set);
    const node_id node = node_of_set(tree, u32_all(set));
    set->count = 0;
    return node;
}

node_id tree_range(struct tree *tree, uint32_t first, uint32_t last) {
    const uint32_t bounds[] = {first, last + 1};
    return node_of_set(tree, (struct u32_view){bounds, 2});
}

node_id tree_assert(struct tree *tree, assertion pairs) {
    const assertion mirrored = assertion_mirror(pairs);
    for (unsigned side = 0; side < SIDE_COUNT; side++) {
        if (assertion_after(pairs, side) != assertion_after(pairs, SIDE_OTHER) ||
            assertion_after(mirrored, side) != assertion_after(mirrored, SIDE_OTHER)) {
            tree->sides |= ON(side);
        }
    }
    return add_node(tree, (struct node){.kind = NODE_ASSERT,
                                        .has_dead_ends = true,
                                        .may_be_empty = true,
                                        .size = 1,
                                        .pairs = pairs});
}

// A child of the parent's own kind gives its children instead, if it has few: copying many at
// each level of nesting would take quadratic time.
static bool is_flattened(const struct node *child, enum node_kind kind) {
    return child->kind == kind && child->children.count <= 64 && !child->is_atomic;
}

static node_id add_parent(struct tree *tree, enum node_kind kind, struct u32_view children) {
    struct node node = {.kind = kind,
                        .may_be_empty = kind == NODE_CONCAT,
                        .children.first = (uint32_t)tree->children.count};
    for (size_t i = 0; i < children.count; i++) {
        const struct node *child = tree_node(tree, children.items[i]);
        node.has_dead_ends |= child->has_dead_ends;
        node.has_lookarounds |= child->has_lookarounds;
        if (kind == NODE_CONCAT) {
            node.may_be_empty &= child->may_be_empty;
            node.size = saturate((uint64_t)node.size + child->size);
            node.longest = saturate((uint64_t)node.longest + child->longest);
        } else {
            node.size = saturate((uint64_t)node.size + child->size + 1); // with its split state
            node.longest = MAX(node.longest, child->longest);
            node.may_be_empty |= child->may_be_empty;
        }
        if (is_flattened(child, kind)) {
            VECTOR_RESERVE(&tree->children, child->children.count);
            u32_append(&tree->children, tree_children(tree, child));
        } else {
            u32_push(&tree->children, children.items[i]);
        }
    }
    node.children.count = (uint32_t)tree->children.count - node.children.first;
    if (node.children.count == 1) {
        return tree->children.items[--tree->children.count];
    }
    return node.children.count == 0 ? NODE_EMPTY : add_node(tree, node);
}

node_id tree_concat(struct tree *tree, struct u32_view children) {
    return add_parent(tree, NODE_CONCAT, children);
}

node_id tree_alternate(struct tree *tree, struct u32_view children) {
    size_t sets = 0;
    while (sets < children.count && tree_node(tree, children.items[sets])->kind == NODE_SET) {
        sets++;
    }
    if (sets < children.count) {
        return add_parent(tree, NODE_ALTERNATE, children);
    }
    struct u32_list all = {0};
    for (size_t i = 0; i < children.count; i++) {
        u32_append(&all, interner_get(&tree->sets, tree_node(tree, children.items[i])->set));
    }
    const node_id node = tree_set(tree, &all);
    free(all.items);
    return node;
}

// Whether the counts are those of ?, *, + or {1}.
static bool is_simple(uint32_t min, uint32_t max) {
    return min <= 1 && (max == 1 || max == UNBOUNDED);
}

static node_id add_repeat(struct tree *tree, node_id child, uint32_t min, uint32_t max,
                          bool is_lazy) {
    const struct node *inner = tree_node(tree, child);
    if (max == 0 || (inner->longest == 0 && min == 0)) {
        return NODE_EMPTY;
    }
    if (inner->longest == 0 || (min == 1 && max == 1)) {
        return child;
    }
    if (inner->kind == NODE_REPEAT && !inner->is_lazy && !is_lazy && is_simple(min, max) &&
        is_simple(inner->repeat.min, inner->repeat.max)) {
        min *= inner->repeat.min;
        max = MAX(max, inner->repeat.max);
        child = inner->repeat.child;
        inner = tree_node(tree, child);
    }
    const uint64_t copies = max == UNBOUNDED ? MAX(min, 1) : max;
    const uint64_t splits = max == UNBOUNDED ? 1 : max - min;
    return add_node(tree, (struct node){.kind = NODE_REPEAT,
                                        .has_dead_ends = inner->has_dead_ends,
                                        .has_lookarounds = inner->has_lookarounds,
                                        .may_be_empty = min == 0 || inner->may_be_empty,
                                        .is_lazy = is_lazy,
                                        .size = saturate(copies * inner->size + splits),
                                        .longest = saturate((uint64_t)max * inner->longest),
                                        .repeat = {child, min, max}});
}

node_id tree_repeat(struct tree *tree, node_id child, uint32_t min, uint32_t max) {
    return add_repeat(tree, child, min, max, false);
}

node_id tree_lazy_repeat(struct tree *tree, node_id child, uint32_t min, uint32_t max) {
    return add_repeat(tree, child, min, max, true);
}

// Whether the exit can be reached from every vertex.
static bool all_reach_exit(uint32_t vertices, struct u32_view edges) {
    // The edges into a vertex are a linked list, of their indexes plus one.
    uint32_t *first_in = allocate_zeroed(vertices, sizeof *first_in);
    uint32_t *next_in = allocate(edges.count / EDGE_FIELDS, sizeof *next_in);
    for (uint32_t edge = 0; edge < edges.count / EDGE_FIELDS; edge++) {
        uint32_t *first = &first_in[edges.items[edge * EDGE_FIELDS + EDGE_TO]];
        next_in[edge] = *first;
        *first = edge + 1;
    }
    bool *is_listed = allocate_zeroed(vertices, sizeof *is_listed);
    struct u32_list reaching = {0};
    u32_push(&reaching, GRAPH_EXIT);
    is_listed[GRAPH_EXIT] = true;
    for (size_t i = 0; i < reaching.count && reaching.count < vertices; i++) {
        for (uint32_t link = first_in[reaching.items[i]]; link != 0; link = next_in[link - 1]) {
            const uint32_t from = edges.items[(link - 1) * EDGE_FIELDS + EDGE_FROM];
            if (!is_listed[from]) {
                is_listed[from] = true;
                u32_push(&reaching, from);
            }
        }
    }
    free(first_in);
    free(next_in);
    free(is_listed);
    free(reaching.items);
    return reaching.count == vertices;
}

node_id tree_graph(struct tree *tree, uint32_t vertices, struct u32_view edges) {
    struct node node = {.kind = NODE_GRAPH,
                        .has_dead_ends = !all_reach_exit(vertices, edges),
                        .may_be_empty = true,
                        .size = vertices,
                        .longest = UNBOUNDED,
                        .children = {.first = (uint32_t)tree->children.count,
                                     .count = (uint32_t)edges.count,
                                     .vertices = vertices}};
    for (size_t i = 0; i < edges.count; i += EDGE_FIELDS) {
        node.size =
            saturate((uint64_t)node.size + 1 + tree_node(tree, edges.items[i + EDGE_TEXT])->size);
    }
    u32_append(&tree->children, edges);
    return add_node(tree, node);
}

static node_id trim_end(struct tree *tree, node_id id, bool front);

// Only the end of the child that touches the position matters, so the other is trimmed.
node_id tree_lookaround(struct tree *tree, struct lookaround lookaround) {
    lookaround.child = trim_end(tree, lookaround.child, lookaround.is_behind);
    const uint64_t size = tree_node(tree, lookaround.child)->size;
    return add_node(tree, (struct node){.kind = NODE_LOOKAROUND,
                                        .has_dead_ends = true,
                                        .has_lookarounds = true,
                                        .may_be_empty = true,
                                        .size = saturate(size + 1),
                                        .lookaround = lookaround});
}

// \K counts as a character, so that no repeat around it is dropped for matching nothing.
node_id tree_new_start(struct tree *tree) {
    return add_node(
        tree, (struct node){.kind = NODE_NEW_START, .may_be_empty = true, .size = 1, .longest = 1});
}

// A group's length has no bound, so that no repeat around it is dropped for matching nothing.
node_id tree_group(struct tree *tree, enum node_kind kind, struct capture group) {
    const struct node *child = tree_node(tree, group.child);
    return add_node(tree, (struct node){.kind = kind,
                                        .has_dead_ends = child->has_dead_ends,
                                        .may_be_empty = child->may_be_empty,
                                        .size = child->size,
                                        .longest = UNBOUNDED,
                                        .group = group});
}

node_id tree_mark_atomic(struct tree *tree, node_id id) {
    struct node node = *tree_node(tree, id);
    node.is_atomic = true;
    return node.kind == NODE_CONCAT || node.kind == NODE_ALTERNATE ? add_node(tree, node) : id;
}

node_id tree_anything(struct tree *tree) {
    const uint32_t last = tree->encoding == ENCODING_BYTES ? 0xFF : UTF8_INVALID + 0xFF;
    return tree_repeat(tree, tree_range(tree, 0, last), 0, UNBOUNDED);
}

static node_id copy_assertion(struct tree *tree, const struct tree *from, assertion pairs) {
    const node_id node = tree_assert(tree, pairs);
    if (tree->sides & ON(SIDE_WORD) && tree->word_set == NODE_EMPTY) {
        tree->word_set = tree_copy(tree, from, from->word_set);
    }
    if (tree->sides & ON(SIDE_INVALID_LETTER) && tree->invalid_letter_set == NODE_EMPTY) {
        tree->invalid_letter_set = tree_copy(tree, from, from->invalid_letter_set);
    }
    return node;
}

static node_id copy_parent(struct tree *tree, const struct tree *from, const struct node *node) {
    struct u32_list children = {0};
    u32_append(&children, tree_children(from, node));
    for (size_t i = 0; i < children.count; i++) {
        if (node->kind != NODE_GRAPH || i % EDGE_FIELDS == EDGE_TEXT) {
            children.items[i] = tree_copy(tree, from, children.items[i]);
        }
    }
    const node_id copy = node->kind == NODE_GRAPH
                             ? tree_graph(tree, node->children.vertices, u32_all(&children))
                             : add_parent(tree, node->kind, u32_all(&children));
    free(children.items);
    return copy;
}

node_id tree_copy(struct tree *tree, const struct tree *from, node_id id) {
    const struct node *node = tree_node(from, id);
    switch (node->kind) {
    case NODE_SET:
        return node_of_set(tree, interner_get(&from->sets, node->set));
    case NODE_ASSERT:
        return copy_assertion(tree, from, node->pairs);
    case NODE_REPEAT:
        return add_repeat(tree, tree_copy(tree, from, node->repeat.child), node->repeat.min,
                          node->repeat.max, node->is_lazy);
    case NODE_LOOKAROUND: {
        struct lookaround lookaround = node->lookaround;
        lookaround.child = tree_copy(tree, from, lookaround.child);
        return tree_lookaround(tree, lookaround);
    }
    case NODE_NEW_START:
        return tree_new_start(tree);
    default:
        return copy_parent(tree, from, node);
    }
}

// No character at all, or one that the set lacks.
static node_id edge_or_other(struct tree *tree, uint32_t set, bool front) {
    struct u32_list others = {0};
    u32_append(&others, interner_get(&tree->sets, set));
    charset_invert(&others, tree->encoding);
    if (tree->encoding == ENCODING_UTF8) {
        charset_add_range(&others, UTF8_INVALID, UTF8_INVALID + 0xFF);
    }
    const node_id other = tree_set(tree, &others);
    free(others.items);
    const node_id edge =
        tree_assert(tree, front ? assertion_line_start(false) : assertion_line_end(false, false));
    return tree_alternate(tree, TREE_NODES(other, edge));
}

// Where only the existence of a match matters, it may as well take in the text that it looks out
// at.
static node_id trim_lookaround(struct tree *tree, node_id id, bool front) {
    const struct lookaround look = tree_node(tree, id)->lookaround;
    const struct node *child = tree_node(tree, look.child);
    if (look.is_behind != front) {
        return id;
    }
    if (!look.is_negated) {
        return look.child;
    }
    return child->kind == NODE_SET ? edge_or_other(tree, child->set, front) : id;
}

// Trims one end. Returns the node itself if there is nothing to take off.
static node_id trim_end(struct tree *tree, node_id id, bool front) {
    const struct node node = *tree_node(tree, id);
    if (node.kind == NODE_LOOKAROUND) {
        return trim_lookaround(tree, id, front);
    }
    if (node.kind == NODE_REPEAT) {
        if (node.repeat.min == 1) {
            return trim_end(tree, node.repeat.child, front);
        }
        return node.repeat.min == node.repeat.max
                   ? id
                   : tree_repeat(tree, node.repeat.child, node.repeat.min, node.repeat.min);
    }
    if (node.kind != NODE_CONCAT && node.kind != NODE_ALTERNATE) {
        return id;
    }
    struct u32_list children = {0};
    for (size_t step = 0; step < node.children.count; step++) {
        const size_t i = front ? step : node.children.count - 1 - step;
        const node_id child = tree->children.items[node.children.first + i];
        const node_id trimmed = trim_end(tree, child, front);
        if (trimmed != child) {
            if (children.count == 0) {
                u32_append(&children, tree_children(tree, &node));
            }
            children.items[i] = trimmed;
        }
        if (node.kind == NODE_ALTERNATE && trimmed == NODE_EMPTY) {
            free(children.items);
            return NODE_EMPTY;
        }
        if (node.kind == NODE_CONCAT && trimmed != NODE_EMPTY) {
            break;
        }
    }
    if (children.count > 0) {
        id = node.kind == NODE_CONCAT ? tree_concat(tree, u32_all(&children))
                                      : tree_alternate(tree, u32_all(&children));
    }
    free(children.items);
    return id;
}

node_id tree_trim(struct tree *tree, node_id root) {
    return trim_end(tree, trim_end(tree, root, true), false);
}

node_id tree_trim_back(struct tree *tree, node_id root) {
    return trim_end(tree, root, false);
}
