#include "syntax/references.h"

#include "syntax/classes.h"

#include <stdlib.h>

// The characters from here on share one bucket, which keeps the decoder small.
#define FIRST_UNSORTED_CODE 0x800
// A reference to a larger group stands for any text.
#define LARGEST_COPIED_GROUP 256

struct rewrite {
    struct tree *tree;
    enum dialect dialect;
    uint32_t buckets;
    uint32_t fewest_left; // of the characters to remember
};

// What is known at a place in the pattern.
struct scope {
    uint32_t characters_left;
    unsigned known; // a bit for each group that has a value
    node_id values[NUMBERED_GROUPS];
    // The place is in the copy that stands for a reference, which takes no assertions over.
    bool is_copy;
    bool folds; // that reference ignores case
};

// A group whose first characters are being sorted into buckets.
struct sorting {
    uint32_t number;
    struct u32_view rest_of_row;
    struct u32_list choices;
};

static node_id rewrite_node(struct rewrite *rewrite, node_id id, struct scope scope);
static node_id rewrite_row(struct rewrite *rewrite, struct u32_view row, struct scope scope);

// A copy of a concatenation's children, or else of the node. The caller frees it.
static struct u32_list items_of(const struct tree *tree, node_id id) {
    struct u32_list items = {0};
    const struct node *node = tree_node(tree, id);
    u32_append(&items,
               node->kind == NODE_CONCAT ? tree_children(tree, node) : (struct u32_view){&id, 1});
    return items;
}

static struct u32_view after_first(struct u32_view row) {
    return (struct u32_view){row.items + 1, row.count - 1};
}

static bool refers_to(const struct tree *tree, struct u32_view nodes, uint32_t number) {
    bool refers = false;
    for (size_t i = 0; i < nodes.count && !refers; i++) {
        const struct node *node = tree_node(tree, nodes.items[i]);
        if (node->kind == NODE_REFERENCE) {
            refers = node->group.number == number;
        } else if (node->kind == NODE_GROUP || node->kind == NODE_REPEAT) {
            refers = refers_to(
                tree, TREE_NODES(node->kind == NODE_GROUP ? node->group.child : node->repeat.child),
                number);
        } else if (node->kind == NODE_CONCAT || node->kind == NODE_ALTERNATE) {
            refers = refers_to(tree, tree_children(tree, node), number);
        }
    }
    return refers;
}

// The characters of a set that fall into a bucket, or NODE_EMPTY if there are none.
static node_id bucket_of(const struct rewrite *rewrite, uint32_t set, uint32_t bucket) {
    struct tree *tree = rewrite->tree;
    const struct u32_view bounds = interner_get(&tree->sets, set);
    struct u32_list part = {0};
    for (size_t i = 0; i < bounds.count; i += 2) {
        const uint32_t end = bounds.items[i + 1];
        for (uint32_t code = bounds.items[i]; code < MIN(end, FIRST_UNSORTED_CODE); code++) {
            if (classes_upper(tree->encoding, code) % rewrite->buckets == bucket) {
                charset_add(&part, code);
            }
        }
        if (bucket == 0 && end > FIRST_UNSORTED_CODE) {
            charset_add_range(&part, MAX(bounds.items[i], FIRST_UNSORTED_CODE), end - 1);
        }
    }
    const node_id node = part.count > 0 ? tree_set(tree, &part) : NODE_EMPTY;
    free(part.items);
    return node;
}

// Adds the choice in which the group's value is `front` and then `back`.
static void add_choice(struct rewrite *rewrite, struct sorting *sorting, node_id front,
                       node_id back, struct scope scope) {
    const node_id value = tree_concat(rewrite->tree, TREE_NODES(front, back));
    const node_id group = rewrite_node(rewrite, value, scope);
    scope.known |= 1U << sorting->number;
    scope.values[sorting->number] = value;
    const node_id rest = rewrite_row(rewrite, sorting->rest_of_row, scope);
    u32_push(&sorting->choices, tree_concat(rewrite->tree, TREE_NODES(group, rest)));
}

// Adds the choices for a value that starts with `front`, by moving characters over from `back`.
static void sort_characters(struct rewrite *rewrite, struct sorting *sorting, node_id front,
                            node_id back, struct scope scope) {
    struct tree *tree = rewrite->tree;
    struct u32_list items = items_of(tree, back);
    const node_id first_id = items.count > 0 ? items.items[0] : NODE_EMPTY;
    const node_id others =
        items.count > 0 ? tree_concat(tree, after_first(u32_all(&items))) : NODE_EMPTY;
    const struct node first = *tree_node(tree, first_id);
    free(items.items);
    const bool is_repeat = first.kind == NODE_REPEAT;
    const struct node character = is_repeat ? *tree_node(tree, first.repeat.child) : first;
    if (first.kind == NODE_ASSERT) {
        sort_characters(rewrite, sorting, tree_concat(tree, TREE_NODES(front, first_id)), others,
                        scope);
        return;
    }
    if (character.kind != NODE_SET || scope.characters_left == 0) {
        add_choice(rewrite, sorting, front, back, scope);
        return;
    }
    if (is_repeat && first.repeat.min == 0) {
        add_choice(rewrite, sorting, front, others, scope);
    }
    node_id rest = others;
    if (is_repeat) {
        const uint32_t max = first.repeat.max == UNBOUNDED ? UNBOUNDED : first.repeat.max - 1;
        const node_id more =
            tree_repeat(tree, first.repeat.child, MAX(first.repeat.min, 1) - 1, max);
        rest = tree_concat(tree, TREE_NODES(more, others));
    }
    scope.characters_left--;
    rewrite->fewest_left = MIN(rewrite->fewest_left, scope.characters_left);
    for (uint32_t bucket = 0; bucket < rewrite->buckets; bucket++) {
        const node_id part = bucket_of(rewrite, character.set, bucket);
        if (part != NODE_EMPTY) {
            sort_characters(rewrite, sorting, tree_concat(tree, TREE_NODES(front, part)), rest,
                            scope);
        }
    }
}

// A group in a row has just matched when the references after it in that row are reached.
static node_id rewrite_row(struct rewrite *rewrite, struct u32_view row, struct scope scope) {
    struct tree *tree = rewrite->tree;
    struct u32_list done = {0};
    for (; row.count > 0; row = after_first(row)) {
        const struct node node = *tree_node(tree, row.items[0]);
        if (node.kind == NODE_GROUP && scope.characters_left > 0 &&
            refers_to(tree, after_first(row), node.group.number)) {
            struct sorting sorting = {.number = node.group.number, .rest_of_row = after_first(row)};
            sort_characters(rewrite, &sorting, NODE_EMPTY, node.group.child, scope);
            u32_push(&done, tree_alternate(tree, u32_all(&sorting.choices)));
            free(sorting.choices.items);
            break;
        }
        u32_push(&done, rewrite_node(rewrite, row.items[0], scope));
    }
    const node_id joined = tree_concat(tree, u32_all(&done));
    free(done.items);
    return joined;
}

static node_id rewrite_children(struct rewrite *rewrite, struct node node, struct scope scope) {
    struct u32_list children = {0};
    u32_append(&children, tree_children(rewrite->tree, &node));
    for (size_t i = 0; i < children.count && node.kind == NODE_ALTERNATE; i++) {
        children.items[i] = rewrite_node(rewrite, children.items[i], scope);
    }
    const node_id rewritten = node.kind == NODE_ALTERNATE
                                  ? tree_alternate(rewrite->tree, u32_all(&children))
                                  : rewrite_row(rewrite, u32_all(&children), scope);
    free(children.items);
    return rewritten;
}

static node_id folded(const struct rewrite *rewrite, uint32_t set) {
    struct tree *tree = rewrite->tree;
    struct u32_list characters = {0};
    u32_append(&characters, interner_get(&tree->sets, set));
    if (rewrite->dialect == DIALECT_PERL) {
        classes_fold_perl(&characters, tree->encoding);
    } else {
        classes_fold_posix(&characters, tree->encoding);
    }
    const node_id node = tree_set(tree, &characters);
    free(characters.items);
    return node;
}

static node_id rewrite_reference(struct rewrite *rewrite, struct capture group,
                                 struct scope scope) {
    const node_id value =
        scope.known >> group.number & 1 ? scope.values[group.number] : group.child;
    if (scope.is_copy || tree_node(rewrite->tree, value)->size > LARGEST_COPIED_GROUP) {
        return tree_anything(rewrite->tree);
    }
    return rewrite_node(rewrite, value,
                        (struct scope){.is_copy = true, .folds = group.ignores_case});
}

static node_id rewrite_node(struct rewrite *rewrite, node_id id, struct scope scope) {
    const struct node node = *tree_node(rewrite->tree, id);
    switch (node.kind) {
    case NODE_SET:
        return scope.folds ? folded(rewrite, node.set) : id;
    case NODE_ASSERT:
        return scope.is_copy ? NODE_EMPTY : id;
    case NODE_CONCAT:
    case NODE_ALTERNATE:
        return rewrite_children(rewrite, node, scope);
    case NODE_REPEAT:
        return tree_repeat(rewrite->tree, rewrite_node(rewrite, node.repeat.child, scope),
                           node.repeat.min, node.repeat.max);
    case NODE_GROUP:
        return rewrite_node(rewrite, node.group.child, scope);
    case NODE_REFERENCE:
        return rewrite_reference(rewrite, node.group, scope);
    default:
        return NODE_EMPTY;
    }
}

node_id references_superset(struct tree *tree, node_id root, enum dialect dialect,
                            struct recall *recall) {
    struct rewrite rewrite = {tree, dialect, recall->buckets, recall->characters};
    const node_id superset =
        rewrite_node(&rewrite, root, (struct scope){.characters_left = recall->characters});
    recall->characters -= rewrite.fewest_left;
    return superset;
}
