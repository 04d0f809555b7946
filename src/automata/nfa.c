// Each node is compiled with its continuation already built, so nothing needs patching but loops.
// Alternatives share their common prefixes: a list of words becomes a trie, and the set of states
// that a run is in stays small however long the list is.
#include "automata/nfa.h"

#include "syntax/tree_facts.h"

#include <stdlib.h>

struct builder {
    const struct tree *tree;
    struct nfa *nfa;
    bool reversed;
    // By state: whether another state accepts every text that this one does. States past the last
    // flag are not redundant. NULL unless the goal is GOAL_OPEN_STARTS.
    struct buffer *is_redundant;
    struct nfa_groups *groups; // NULL unless the tree has groups
};

static uint32_t compile(const struct builder *builder, node_id id, uint32_t next);

static bool reads_backwards(enum goal goal) {
    return goal == GOAL_STARTS || goal == GOAL_OPEN_STARTS || goal == GOAL_TAIL;
}

static uint32_t add_state(struct nfa *nfa, enum nfa_kind kind, uint32_t value, uint32_t next) {
    VECTOR_PUSH(&nfa->states, ((struct nfa_state){kind, value, next}));
    return (uint32_t)nfa->states.count - 1;
}

static uint32_t add_assertion(struct nfa *nfa, assertion pairs, uint32_t next) {
    VECTOR_PUSH(&nfa->assertions, pairs);
    return add_state(nfa, NFA_ASSERT, (uint32_t)nfa->assertions.count - 1, next);
}

static uint32_t either(struct nfa *nfa, uint32_t first, uint32_t second) {
    return second == NFA_FAIL_STATE ? first : add_state(nfa, NFA_SPLIT, first, second);
}

// The i-th item of a sequence, in reading order.
static node_id item_at(const struct builder *builder, struct u32_view items, size_t i) {
    return items.items[builder->reversed ? items.count - 1 - i : i];
}

static uint32_t compile_items(const struct builder *builder, struct u32_view items, size_t from,
                              uint32_t next) {
    for (size_t i = items.count; i-- > from;) {
        next = compile(builder, item_at(builder, items, i), next);
    }
    return next;
}

// Only a trie's own states may be shared: the others belong to the rest of a single alternative.
// `is_own` has a flag for each state from `first_own` on.
struct trie {
    uint32_t root;
    uint32_t first_own;
    struct buffer is_own;
};

static bool is_own(const struct trie *trie, uint32_t state) {
    return state >= trie->first_own && state - trie->first_own < trie->is_own.count &&
           trie->is_own.items[state - trie->first_own];
}

static uint32_t own(struct trie *trie, uint32_t state) {
    while (trie->is_own.count < state - trie->first_own) {
        buffer_add_byte(&trie->is_own, false);
    }
    buffer_add_byte(&trie->is_own, true);
    return state;
}

// A trie node is the `next` of the state that leads to it, or the root.
static uint32_t *branches_of(struct nfa *nfa, struct trie *trie, uint32_t parent) {
    return parent == NFA_FAIL_STATE ? &trie->root : &nfa->states.items[parent].next;
}

static void add_branch(struct nfa *nfa, struct trie *trie, uint32_t parent, uint32_t branch) {
    const uint32_t others = *branches_of(nfa, trie, parent);
    const uint32_t all =
        others == NFA_FAIL_STATE ? branch : own(trie, add_state(nfa, NFA_SPLIT, branch, others));
    *branches_of(nfa, trie, parent) = all;
}

static uint32_t follow_or_add(struct nfa *nfa, struct trie *trie, uint32_t parent, uint32_t set) {
    for (uint32_t link = *branches_of(nfa, trie, parent); is_own(trie, link);) {
        const struct nfa_state *state = &nfa->states.items[link];
        const uint32_t branch = state->kind == NFA_SPLIT ? state->value : link;
        if (is_own(trie, branch) && nfa->states.items[branch].value == set) {
            return branch;
        }
        link = state->kind == NFA_SPLIT ? state->next : NFA_FAIL_STATE;
    }
    const uint32_t branch = own(trie, add_state(nfa, NFA_SYMBOL, set, NFA_FAIL_STATE));
    add_branch(nfa, trie, parent, branch);
    return branch;
}

static uint32_t compile_alternatives(const struct builder *builder, struct u32_view branches,
                                     uint32_t next) {
    const struct tree *tree = builder->tree;
    struct trie trie = {.root = NFA_FAIL_STATE, .first_own = (uint32_t)builder->nfa->states.count};
    for (size_t i = 0; i < branches.count; i++) {
        const struct node *branch = tree_node(tree, branches.items[i]);
        const struct u32_view items = branch->kind == NODE_CONCAT
                                          ? tree_children(tree, branch)
                                          : (struct u32_view){&branches.items[i], 1};
        uint32_t parent = NFA_FAIL_STATE;
        size_t shared = 0;
        for (; shared < items.count; shared++) {
            const struct node *item = tree_node(tree, item_at(builder, items, shared));
            if (item->kind != NODE_SET) {
                break;
            }
            parent = follow_or_add(builder->nfa, &trie, parent, item->set);
        }
        add_branch(builder->nfa, &trie, parent, compile_items(builder, items, shared, next));
    }
    free(trie.is_own.items);
    return trie.root;
}

// A trie would change the order of the alternatives.
static uint32_t compile_in_order(const struct builder *builder, struct u32_view branches,
                                 uint32_t next) {
    uint32_t start = NFA_FAIL_STATE;
    for (size_t i = branches.count; i-- > 0;) {
        start = either(builder->nfa, compile(builder, branches.items[i], next), start);
    }
    return start;
}

static struct nfa_state choice_of(const struct node *repeat, uint32_t copy, uint32_t exit) {
    return repeat->is_lazy ? (struct nfa_state){NFA_SPLIT, exit, copy}
                           : (struct nfa_state){NFA_SPLIT, copy, exit};
}

// Perl leaves a loop after a round that took no character.
static uint32_t compile_round(const struct builder *builder, node_id body, uint32_t loop,
                              uint32_t exit) {
    struct nfa *nfa = builder->nfa;
    if (nfa->goal != GOAL_PERL || !tree_node(builder->tree, body)->may_be_empty) {
        return compile(builder, body, loop);
    }
    const uint32_t end = add_state(nfa, NFA_END_ROUND, exit, loop);
    return add_state(nfa, NFA_BEGIN_ROUND, 0, compile(builder, body, end));
}

// Flags the states that have been added, from the one numbered `first` on.
static void note_as_redundant(const struct builder *builder, size_t first) {
    struct buffer *flags = builder->is_redundant;
    if (!flags) {
        return;
    }
    flags->count = MIN(flags->count, first);
    while (flags->count < builder->nfa->states.count) {
        buffer_add_byte(flags, flags->count >= first);
    }
}

// The optional copies nest, as in (x(x(x)?)?)?, so that each is one step from the exit.
static uint32_t compile_repeat(const struct builder *builder, const struct node *node,
                               uint32_t next) {
    struct nfa *nfa = builder->nfa;
    uint32_t required = node->repeat.min;
    uint32_t start = next;
    if (node->repeat.max == UNBOUNDED) {
        const uint32_t loop = add_state(nfa, NFA_SPLIT, NFA_FAIL_STATE, next);
        const uint32_t body = compile_round(builder, node->repeat.child, loop, next);
        nfa->states.items[loop] = choice_of(node, body, next);
        start = loop;
        if (required > 0) {
            start = body; // the loop's body is one of the required copies
            required--;
        }
    } else {
        const size_t first = nfa->states.count;
        for (uint32_t i = required; i < node->repeat.max; i++) {
            if (i + 1 == node->repeat.max) {
                // The outermost copy, which is added now, accepts all that the inner ones do.
                note_as_redundant(builder, first);
            }
            const struct nfa_state choice =
                choice_of(node, compile(builder, node->repeat.child, start), next);
            start = add_state(nfa, choice.kind, choice.value, choice.next);
        }
    }
    for (uint32_t i = 0; i < required; i++) {
        start = compile(builder, node->repeat.child, start);
    }
    return start;
}

// Each vertex is a split state, which leads to all the edges that leave the vertex.
static uint32_t compile_graph(const struct builder *builder, const struct node *node,
                              uint32_t next) {
    struct nfa *nfa = builder->nfa;
    const bool reversed = builder->reversed;
    const uint32_t first = (uint32_t)nfa->states.count;
    for (uint32_t vertex = 0; vertex < node->children.vertices; vertex++) {
        const bool is_last = vertex == (reversed ? GRAPH_ENTRY : GRAPH_EXIT);
        add_state(nfa, NFA_SPLIT, is_last ? next : NFA_FAIL_STATE, NFA_FAIL_STATE);
    }
    const struct u32_view edges = tree_children(builder->tree, node);
    for (size_t i = 0; i < edges.count; i += EDGE_FIELDS) {
        const uint32_t from = first + edges.items[i + (reversed ? EDGE_TO : EDGE_FROM)];
        const uint32_t to = first + edges.items[i + (reversed ? EDGE_FROM : EDGE_TO)];
        const uint32_t edge = compile(builder, edges.items[i + EDGE_TEXT], to);
        const uint32_t all = either(nfa, edge, nfa->states.items[from].next);
        nfa->states.items[from].next = all;
    }
    nfa->edge_states += nfa->states.count - first - node->children.vertices;
    return first + (reversed ? GRAPH_EXIT : GRAPH_ENTRY);
}

static bool same_lookaround(struct lookaround a, struct lookaround b) {
    return a.child == b.child && a.is_behind == b.is_behind && a.is_negated == b.is_negated;
}

// The index of a lookaround. Its body is compiled once, however often a repeat copies it.
static uint32_t add_lookaround(const struct builder *builder, struct lookaround node) {
    struct nfa *nfa = builder->nfa;
    for (uint32_t i = 0; i < nfa->lookarounds.count; i++) {
        if (same_lookaround(nfa->lookarounds.items[i].node, node)) {
            return i;
        }
    }
    if (nfa->ended == NFA_FAIL_STATE) {
        nfa->ended = add_state(nfa, NFA_ENDED, 0, NFA_FAIL_STATE);
    }
    const uint32_t start = compile(builder, node.child, nfa->ended);
    const bool is_behind = node.is_behind != builder->reversed;
    VECTOR_PUSH(&nfa->lookarounds, ((struct nfa_lookaround){node, start, is_behind}));
    return (uint32_t)nfa->lookarounds.count - 1;
}

static uint32_t compile_group(const struct builder *builder, node_id id, uint32_t next) {
    const size_t first = builder->nfa->states.count;
    const uint32_t start = compile(builder, tree_node(builder->tree, id)->group.child, next);
    VECTOR_PUSH(builder->groups, ((struct nfa_group){id, {first, builder->nfa->states.count}}));
    return start;
}

static uint32_t compile(const struct builder *builder, node_id id, uint32_t next) {
    const struct node *node = tree_node(builder->tree, id);
    if (builder->nfa->goal == GOAL_OPEN_STARTS &&
        (node->kind == NODE_ASSERT || node->kind == NODE_LOOKAROUND)) {
        // A run starts in every state, and so also in the middle of a lookahead.
        if (node->kind == NODE_LOOKAROUND && !node->lookaround.is_behind) {
            compile(builder, node->lookaround.child, next);
        }
        return next;
    }
    if (builder->groups && node->kind == NODE_GROUP) {
        return compile_group(builder, id, next);
    }
    if (builder->groups && node->kind == NODE_LOOKAROUND) {
        return next;
    }
    switch (node->kind) {
    case NODE_SET:
        return add_state(builder->nfa, NFA_SYMBOL, node->set, next);
    case NODE_ASSERT:
        return add_assertion(builder->nfa,
                             builder->reversed ? assertion_mirror(node->pairs) : node->pairs, next);
    case NODE_CONCAT:
        return compile_items(builder, tree_children(builder->tree, node), 0, next);
    case NODE_LOOKAROUND:
        return add_state(builder->nfa, NFA_LOOKAROUND, add_lookaround(builder, node->lookaround),
                         next);
    case NODE_NEW_START:
        return builder->nfa->goal == GOAL_PERL ? add_state(builder->nfa, NFA_NEW_START, 0, next)
                                               : next;
    case NODE_ALTERNATE:
        if (builder->nfa->goal == GOAL_PERL) {
            return compile_in_order(builder, tree_children(builder->tree, node), next);
        }
        return compile_alternatives(builder, tree_children(builder->tree, node), next);
    case NODE_GRAPH:
        return compile_graph(builder, node, next);
    default:
        return compile_repeat(builder, node, next);
    }
}

// For each set, the sides of its symbols. The caller frees the array.
static uint8_t *sides_of_sets(const struct alphabet *alphabet, uint32_t sets) {
    uint8_t *sides = allocate_zeroed(sets, 1);
    for (uint32_t set = 0; set < sets; set++) {
        for (size_t i = 0; i < alphabet->row_words; i++) {
            for (uint64_t word = alphabet->set_symbols[set * alphabet->row_words + i]; word;) {
                sides[set] |= (uint8_t)ON(alphabet->sides[i * 64 + bits_pop(&word)]);
            }
        }
    }
    return sides;
}

static assertion liveness_of(const struct nfa *nfa, const struct nfa_state *state,
                             const uint8_t *set_sides) {
    const bool to_the_end = nfa->goal == GOAL_EXACT || nfa->goal == GOAL_WHOLE;
    const assertion onward = nfa->liveness[state->next];
    unsigned usable = 0;
    switch (state->kind) {
    case NFA_FAIL:
        return 0;
    case NFA_MATCH:
    case NFA_TRIMMED:
        return assertion_between(ON_ANY, to_the_end ? ON(SIDE_EDGE) : ON_ANY);
    case NFA_ASSERT:
        return onward & nfa->assertions.items[state->value];
    case NFA_ENDED:
        return assertion_between(ON_ANY, ON_ANY);
    case NFA_LOOKAROUND:
    case NFA_NEW_START:
    case NFA_BEGIN_ROUND:
        return onward;
    case NFA_SPLIT:
    case NFA_END_ROUND:
        return onward | nfa->liveness[state->value];
    default:
        for (unsigned side = 0; side < SIDE_COUNT; side++) {
            const unsigned after = assertion_after(onward, side);
            // Only an LF follows the CR of a CRLF, and in line search that is the edge. Read
            // backwards, anything may follow it.
            const unsigned lf = nfa->alphabet->sides[nfa->alphabet->of_code['\n']];
            const bool needs_lf = side == SIDE_CRLF && !reads_backwards(nfa->goal);
            const unsigned possible = needs_lf ? after & ON(lf) : after;
            if (possible != 0) {
                usable |= ON(side);
            }
        }
        return assertion_between(ON_ANY, usable & set_sides[state->value]);
    }
}

// Spreads liveness backwards along the edges, from the states that accept.
static void spread_liveness(struct nfa *nfa, const uint8_t *set_sides) {
    // Edge 2S leaves state S by `next`, and edge 2S + 1 by `value`. The edges into a state are a
    // linked list, which starts in `first_in` and goes on in `next_in`.
    const size_t count = nfa->states.count;
    uint32_t *first_in = allocate_zeroed(count, sizeof *first_in);
    uint32_t *next_in = allocate(count, 2 * sizeof *next_in);
    for (uint32_t edge = 2; edge < 2 * count; edge++) {
        const struct nfa_state *source = &nfa->states.items[edge / 2];
        if (edge % 2 == 0 || source->kind == NFA_SPLIT || source->kind == NFA_END_ROUND) {
            uint32_t *first = &first_in[edge % 2 == 0 ? source->next : source->value];
            next_in[edge] = *first;
            *first = edge;
        }
    }
    struct u32_list stale = {0};
    u32_push(&stale, NFA_MATCH_STATE);
    u32_push(&stale, NFA_TRIMMED_STATE);
    u32_push(&stale, nfa->ended);
    while (stale.count > 0) {
        const uint32_t id = stale.items[--stale.count];
        const assertion liveness = liveness_of(nfa, &nfa->states.items[id], set_sides);
        if (liveness != nfa->liveness[id]) {
            nfa->liveness[id] = liveness;
            for (uint32_t edge = first_in[id]; edge != 0; edge = next_in[edge]) {
                u32_push(&stale, edge / 2);
            }
        }
    }
    free(stale.items);
    free(first_in);
    free(next_in);
}

// Without dead ends and empty sets every state leads to the match. With them, runs must drop the
// states that do not, or they would notice a failure later than the minimal DFA does.
static void find_liveness(struct nfa *nfa, const struct tree *tree, bool has_dead_ends) {
    const uint32_t sets = interner_count(&tree->sets);
    uint8_t *set_sides = sides_of_sets(nfa->alphabet, sets);
    if (has_dead_ends || memchr(set_sides, 0, sets)) {
        nfa->liveness = allocate_zeroed(nfa->states.count, sizeof *nfa->liveness);
        spread_liveness(nfa, set_sides);
    }
    free(set_sides);
}

void nfa_add_line_endings(struct tree *tree) {
    tree_range(tree, '\r', '\r');
    tree_range(tree, '\n', '\n');
}

static uint32_t newline_set(const struct tree *tree) {
    for (uint32_t set = 0;; set++) {
        const struct u32_view bounds = interner_get(&tree->sets, set);
        if (bounds.count == 2 && bounds.items[0] == '\n' && bounds.items[1] == '\n' + 1) {
            return set;
        }
    }
}

static struct nfa *nfa_of_fixed_states(const struct alphabet *alphabet, enum goal goal) {
    struct nfa *nfa = NEW(struct nfa);
    *nfa = (struct nfa){.alphabet = alphabet, .goal = goal};
    add_state(nfa, NFA_FAIL, 0, NFA_FAIL_STATE);
    add_state(nfa, NFA_MATCH, 0, NFA_FAIL_STATE);
    add_state(nfa, NFA_TRIMMED, 0, NFA_FAIL_STATE);
    return nfa;
}

// Leaving out redundant states keeps the subsets small: .{0,200} puts one state in them, not 200.
static void start_in_all_but_redundant(struct nfa *nfa, struct bytes is_redundant) {
    for (uint32_t state = (uint32_t)nfa->states.count; state-- > NFA_MATCH_STATE;) {
        if (state >= is_redundant.size || !is_redundant.data[state]) {
            nfa->start = either(nfa, state, nfa->start);
        }
    }
}

struct nfa *nfa_new(const struct tree *tree, node_id root, const struct alphabet *alphabet,
                    enum goal goal) {
    struct nfa *nfa = nfa_of_fixed_states(alphabet, goal);
    if (goal == GOAL_WHOLE) {
        add_state(nfa, NFA_SYMBOL, newline_set(tree), NFA_TRIMMED_STATE);
    }
    struct buffer is_redundant = {0};
    const struct builder builder = {tree, nfa, reads_backwards(goal),
                                    goal == GOAL_OPEN_STARTS ? &is_redundant : NULL, NULL};
    nfa->start = compile(&builder, root, NFA_MATCH_STATE);
    if (goal == GOAL_OPEN_STARTS) {
        start_in_all_but_redundant(nfa, buffer_bytes(&is_redundant));
    }
    free(is_redundant.items);
    nfa->reach_behind = tree_reach(tree, root).behind;
    find_liveness(nfa, tree, tree_node(tree, root)->has_dead_ends);
    return nfa;
}

struct nfa *nfa_new_tagged(const struct tree *tree, struct u32_view roots,
                           const struct alphabet *alphabet) {
    struct nfa *nfa = nfa_of_fixed_states(alphabet, GOAL_CONTAINS);
    for (size_t i = 0; i < roots.count; i++) {
        add_state(nfa, NFA_SPLIT, NFA_FAIL_STATE, NFA_MATCH_STATE);
    }
    const struct builder builder = {.tree = tree, .nfa = nfa};
    bool has_dead_ends = false;
    for (uint32_t i = 0; i < roots.count; i++) {
        nfa->start =
            either(nfa, compile(&builder, roots.items[i], NFA_FIRST_TAG_STATE + i), nfa->start);
        has_dead_ends |= tree_node(tree, roots.items[i])->has_dead_ends;
    }
    find_liveness(nfa, tree, has_dead_ends);
    return nfa;
}

struct nfa *nfa_new_with_groups(const struct tree *tree, node_id root,
                                const struct alphabet *alphabet, struct nfa_groups *groups) {
    struct nfa *nfa = nfa_of_fixed_states(alphabet, GOAL_EXACT);
    const struct builder builder = {.tree = tree, .nfa = nfa, .groups = groups};
    nfa->start = compile(&builder, root, NFA_MATCH_STATE);
    find_liveness(nfa, tree, tree_node(tree, root)->has_dead_ends);
    return nfa;
}

struct nfa *nfa_new_of_terms(const struct alphabet *alphabet) {
    return nfa_of_fixed_states(alphabet, GOAL_EXACT);
}

void nfa_add_term(struct nfa *nfa, struct nfa *term, bool is_negated) {
    VECTOR_PUSH(&nfa->terms, ((struct nfa_term){term, is_negated}));
}

bool nfa_has_negated_term(const struct nfa *nfa) {
    bool has_one = false;
    for (size_t i = 0; i < nfa->terms.count; i++) {
        has_one |= nfa->terms.items[i].is_negated;
    }
    return has_one;
}

size_t nfa_size(const struct nfa *nfa) {
    size_t size = nfa->states.count;
    for (size_t i = 0; i < nfa->terms.count; i++) {
        size += nfa_size(nfa->terms.items[i].nfa);
    }
    return size;
}

void nfa_free(struct nfa *nfa) {
    if (nfa) {
        for (size_t i = 0; i < nfa->terms.count; i++) {
            nfa_free(nfa->terms.items[i].nfa);
        }
        free(nfa->terms.items);
        free(nfa->states.items);
        free(nfa->assertions.items);
        free(nfa->lookarounds.items);
        free(nfa->liveness);
        free(nfa);
    }
}
