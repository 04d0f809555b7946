#include "match/rules/branch_group.h"

#include "base/invariant.h"

#include <stdlib.h>

struct branch_group *branch_group_new(const struct plan *plan, struct u32_view branches) {
    ASSERT(branches.count > 0 && branches.count <= LARGEST_GROUP);
    const struct rule_set *set = plan->pattern->rules;
    const struct rule_tree *from = branch_tree(set, &set->branches.items[branches.items[0]]);
    struct branch_group *group = NEW(struct branch_group);
    struct pattern *pattern = group->pattern = NEW(struct pattern);
    struct tree *tree = &pattern->tree; // of these branches alone, which keeps the alphabet small
    tree_init(tree, from->tree.encoding);
    node_id roots[LARGEST_GROUP];
    for (size_t i = 0; i < branches.count; i++) {
        const struct branch *branch = &set->branches.items[branches.items[i]];
        group->branches[group->count++] = branches.items[i];
        group->regular |= (uint64_t)branch->is_regular << i;
        roots[i] = tree_trim(tree, rule_tree_copy(tree, from, branch->node));
    }
    pattern->options = plan->pattern->options;
    pattern->root = tree_alternate(tree, (struct u32_view){roots, branches.count});
    pattern->alphabet = alphabet_new(tree, pattern->options.terminator);
    pattern->nfa =
        nfa_new_tagged(tree, (struct u32_view){roots, branches.count}, pattern->alphabet);
    plan_init(&group->plan, pattern, &plan->tuning);
    return group;
}

void branch_group_free(struct branch_group *group) {
    if (group) {
        line_dfa_free(group->dfa);
        plan_free(&group->plan);
        pattern_free(group->pattern);
        free(group);
    }
}

void group_run_init(struct group_run *run, const struct branch_group *group, size_t memory_limit) {
    *run = (struct group_run){.group = group, .lazy = lazy_new(group->pattern->nfa, memory_limit)};
    run->lazy->marks = group->count > 1;
}

void group_run_free(struct group_run *run) {
    lazy_free(run->lazy);
    free(run->ending.items);
}

// Builds a transition, and notes which branches end before it. Returns its index in the table.
static size_t build_transition(struct group_run *run, lazy_state state, uint32_t symbol) {
    struct lazy *lazy = run->lazy;
    state = lazy_make_room(lazy, state);
    lazy_step(lazy, state, symbol);
    VECTOR_RESERVE(&run->ending, lazy->table.count);
    uint64_t ending = 0;
    for (uint32_t i = 0; i < run->group->count; i++) {
        ending |= (uint64_t)stepper_reached(&lazy->stepper, NFA_FIRST_TAG_STATE + i) << i;
    }
    run->ending.items[state + symbol] = ending;
    return state + symbol;
}

static inline lazy_state take_symbol(struct group_run *run, lazy_state state, uint32_t symbol,
                                     uint64_t *matched) {
    size_t transition = state + symbol;
    if (UNLIKELY(run->lazy->table.items[transition] >= LAZY_MARK)) {
        if (run->lazy->table.items[transition] == LAZY_UNKNOWN) {
            transition = build_transition(run, state, symbol);
        }
        *matched |= run->ending.items[transition];
        return run->lazy->table.items[transition] & ~LAZY_MARK;
    }
    return run->lazy->table.items[transition];
}

uint64_t group_run_match(struct group_run *run, struct subject subject, uint64_t enough) {
    struct lazy *lazy = run->lazy;
    const struct alphabet *alphabet = lazy->alphabet;
    const struct bytes text = subject.text;
    size_t at = subject.span.start;
    const uint32_t before = at > 0 ? alphabet_read_back(alphabet, text, &at) : SYMBOL_END;
    lazy_state state = lazy_start(lazy, alphabet->sides[before]);
    // A match is noticed one symbol late, so the symbol after the subject is read too.
    const bool ends_text = subject.span.end == text.size;
    size_t end = subject.span.end;
    if (!ends_text) {
        alphabet_read(alphabet, text, &end);
    }
    if (!lazy->marks) {
        state = lazy_run(lazy, state, bytes_slice(text, subject.span.start, end));
        return (ends_text ? lazy_advance(lazy, state, SYMBOL_END) : state) == lazy_matched(lazy);
    }
    uint64_t matched = 0;
    for (at = subject.span.start; at < end && state != LAZY_DEAD && !(matched & enough);) {
        state = take_symbol(run, state, alphabet_read(alphabet, text, &at), &matched);
    }
    if (ends_text && at == end) {
        take_symbol(run, state, SYMBOL_END, &matched);
    }
    return matched;
}
