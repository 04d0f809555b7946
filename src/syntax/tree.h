// The syntax tree that every pattern language is parsed into.
//
// Nodes are numbered, never change, and may have several parents. Groups leave no trace, unless
// asked for. The constructors keep the tree shallow: once the root's size is known to be within a
// limit, its depth is a small multiple of the parsers' nesting limit, and recursion over it is
// safe.
#ifndef PDGREP_SYNTAX_TREE_H
#define PDGREP_SYNTAX_TREE_H

#include "base/encoding.h"
#include "base/interner.h"
#include "syntax/assertion.h"

#define UNBOUNDED UINT32_MAX
// Only groups with a lower number become nodes, unless all are asked for.
#define NUMBERED_GROUPS 10

typedef uint32_t node_id;

enum node_kind {
    NODE_SET,       // one character of a set
    NODE_ASSERT,    // nothing, where the assertion holds
    NODE_CONCAT,    // the children in turn; with none, the empty string
    NODE_ALTERNATE, // any one child
    NODE_REPEAT,
    NODE_GRAPH,      // the text along any path from GRAPH_ENTRY to GRAPH_EXIT
    NODE_LOOKAROUND, // nothing, where the child matches just before or after, or does not
    NODE_NEW_START,  // Perl's \K. Only a tree that is parsed `for_spans` has it
    // Only a tree that is parsed `with_groups` has these two. No automaton takes a reference.
    NODE_GROUP,
    NODE_REFERENCE, // what a group has matched
};

// A graph's children come in threes, one for each edge: two vertices, and the node between them.
enum {
    EDGE_FROM,
    EDGE_TEXT,
    EDGE_TO,
    EDGE_FIELDS
};
enum {
    GRAPH_ENTRY,
    GRAPH_EXIT,
    GRAPH_FIRST_FREE
};

// The node that matches the empty string, in every tree.
#define NODE_EMPTY ((node_id)0)

struct lookaround {
    node_id child;
    bool is_behind;
    bool is_negated;
};

struct capture {
    node_id child; // for a reference, the group's
    uint32_t number;
    bool ignores_case; // of a reference
};

struct node {
    enum node_kind kind;
    // An assertion or a graph, here or below, may leave a run with no way on.
    bool has_dead_ends : 1;
    bool has_lookarounds : 1; // here or below
    bool may_be_empty : 1;    // it has an empty match, if its assertions and lookarounds hold
    bool is_lazy : 1;         // of a repeat: Perl tries the fewest copies first
    bool is_atomic : 1;       // see tree_mark_atomic
    uint32_t size;            // the states of its NFA, at most UINT32_MAX
    uint32_t longest;         // the length of its longest match, in characters, or UNBOUNDED
    union {
        uint32_t set;
        assertion pairs;
        struct {
            uint32_t first;
            uint32_t count;
            uint32_t vertices; // of a graph
        } children;
        struct {
            node_id child;
            uint32_t min;
            uint32_t max;
        } repeat;
        struct lookaround lookaround;
        struct capture group;
    };
};

struct tree {
    struct {
        VECTOR_OF(struct node);
    } nodes;
    struct u32_list children;
    struct interner sets;
    struct u32_list set_nodes; // the one node of each set
    enum encoding encoding;
    unsigned sides;             // the set of sides that some assertion tells from SIDE_OTHER
    node_id word_set;           // the characters of SIDE_WORD, if `sides` has it
    node_id invalid_letter_set; // the characters of SIDE_INVALID_LETTER, if `sides` has it
    // A pattern that was parsed into the tree could have a false empty match between the bytes of a
    // character, if the text were read as bytes.
    bool tests_inner_positions;
};

void tree_init(struct tree *tree, enum encoding encoding);
void tree_free(struct tree *tree);

// A node for one character of the set. Leaves the set empty, for the caller to fill again.
node_id tree_set(struct tree *tree, struct u32_list *set);
// A node for one character from `first` to `last`, both included.
node_id tree_range(struct tree *tree, uint32_t first, uint32_t last);
node_id tree_assert(struct tree *tree, assertion pairs);
node_id tree_concat(struct tree *tree, struct u32_view children);
node_id tree_alternate(struct tree *tree, struct u32_view children);
node_id tree_repeat(struct tree *tree, node_id child, uint32_t min, uint32_t max);
// A repeat that matches the same texts, and of which Perl prefers the fewest copies.
node_id tree_lazy_repeat(struct tree *tree, node_id child, uint32_t min, uint32_t max);
// `edges` has EDGE_FIELDS numbers for each edge. Their nodes must have no assertions.
node_id tree_graph(struct tree *tree, uint32_t vertices, struct u32_view edges);
node_id tree_lookaround(struct tree *tree, struct lookaround lookaround);
node_id tree_new_start(struct tree *tree);
// The kind is NODE_GROUP or NODE_REFERENCE.
node_id tree_group(struct tree *tree, enum node_kind kind, struct capture group);
// A copy of the node, which is noted to have at most one match from any start.
node_id tree_mark_atomic(struct tree *tree, node_id id);
// A node for any text at all, invalid bytes included.
node_id tree_anything(struct tree *tree);

// Copies a node, and all below it, from another tree of the same encoding.
node_id tree_copy(struct tree *tree, const struct tree *from, node_id id);

// A view of the nodes that are listed, valid to the end of the enclosing braces.
#define TREE_NODES(...) U32_VIEW(__VA_ARGS__)

// Takes off the ends of a pattern whatever cannot affect whether a text contains a match: a*bc*
// gives b. A lookaround at an end may become a part of the pattern, and so add a set to the tree.
node_id tree_trim(struct tree *tree, node_id root);
// Takes off the back of a pattern whatever cannot affect where matches start.
node_id tree_trim_back(struct tree *tree, node_id root);

// The pointer is valid until the next constructor is called.
static inline const struct node *tree_node(const struct tree *tree, node_id id) {
    return &tree->nodes.items[id];
}

// The view is valid until the next constructor is called.
static inline struct u32_view tree_children(const struct tree *tree, const struct node *node) {
    return (struct u32_view){tree->children.items + node->children.first, node->children.count};
}

#endif
