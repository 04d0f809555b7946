// The constants here are judgements. The measured costs are in costs.h.
#include "match/rules/split.h"

#include <stdlib.h>

// With less input than this, groups get no line DFAs, and each has up to LAZY_GROUP branches.
#define LEAST_BYTES_FOR_GROUP_DFAS (256 * KIB)
#define LAZY_GROUP 16
// Up to this many branches get a group each, which is faster than a lazy DFA that tells them apart.
#define MOST_NAMED_APART 6
// The nanoseconds a byte that a try at a DFA is hoped to save for each branch, and the least work
// that a try may do.
#define SAVING_PER_BRANCH 0.2
#define LEAST_WORK 300000
// A larger table would leave the cache, and be slower than two small ones.
#define MEMORY_FOR_SEVERAL (2 * MIB)

// The nanoseconds a byte that one branch is taken to cost in a group of its own.
#define PRICE_OF_SMALL_DFA 0.2

struct grouping {
    const struct plan *plan;
    struct split *split;
    bool builds_dfas;
};

static bool names_rules(const struct plan *plan) {
    return plan->pattern->options.naming != NAME_NO_RULE;
}

static struct branch_group *group_with_dfa_if_small(const struct grouping *grouping,
                                                    struct u32_view branches) {
    const struct plan *plan = grouping->plan;
    struct branch_group *group = branch_group_new(plan, branches);
    const bool is_alone = branches.count == 1;
    struct budget budget = plan_budget(plan, grouping->split->input_size,
                                       SAVING_PER_BRANCH * (double)branches.count, 1);
    budget.work = MAX(budget.work, LEAST_WORK);
    budget.memory = is_alone ? budget.memory : MEMORY_FOR_SEVERAL;
    struct dfa *dfa = plan_build_dfa(group->pattern->nfa, &grouping->split->repertoire, budget);
    group->dfa = dfa ? line_dfa_new(dfa, plan) : NULL;
    return group;
}

// Returns false, and adds nothing, if the branches are several and have no DFA that is fast enough.
static bool try_group(const struct grouping *grouping, struct u32_view branches) {
    struct branch_group *group = grouping->builds_dfas ? group_with_dfa_if_small(grouping, branches)
                                                       : branch_group_new(grouping->plan, branches);
    const double cost_apart = PRICE_OF_SMALL_DFA * (double)branches.count;
    const bool is_fast = group->dfa && group->dfa->prepared->cost <= cost_apart;
    if (grouping->builds_dfas && !is_fast && branches.count > 1) {
        branch_group_free(group);
        return false;
    }
    grouping->split->groups[grouping->split->group_count++] = group;
    return true;
}

// A try that fails takes longest. So the size is halved after each failure, and grows slowly.
static void add_groups(const struct grouping *grouping, struct u32_view branches, size_t most) {
    size_t size = most;
    for (size_t first = 0; first < branches.count;) {
        size = MIN(size, branches.count - first);
        if (try_group(grouping, (struct u32_view){branches.items + first, size})) {
            first += size;
            size = MIN(size + 1, most);
        } else {
            size = (size + 1) / 2;
        }
    }
}

struct sized_branch {
    uint32_t size; // first, for u32_compare
    uint32_t branch;
};

// The keyless branches of one tree, the smallest first. That keeps those that have no small DFA
// from being spread over all groups. The caller frees the list.
static struct u32_list sort_by_size(const struct rule_set *set, struct u32_view keyless,
                                    bool in_bytes) {
    struct sized_branch *sized = allocate(keyless.count, sizeof *sized);
    size_t count = 0;
    for (size_t i = 0; i < keyless.count; i++) {
        const struct branch *branch = &set->branches.items[keyless.items[i]];
        if (branch->is_in_bytes == in_bytes) {
            const uint32_t size = tree_node(&branch_tree(set, branch)->tree, branch->node)->size;
            sized[count++] = (struct sized_branch){size, keyless.items[i]};
        }
    }
    qsort(sized, count, sizeof *sized, u32_compare);
    struct u32_list sorted = {0};
    for (size_t i = 0; i < count; i++) {
        u32_push(&sorted, sized[i].branch);
    }
    free(sized);
    return sorted;
}

static void group_branches(const struct grouping *grouping, struct u32_view keyless,
                           bool in_bytes) {
    const struct rule_set *set = grouping->plan->pattern->rules;
    struct u32_list sorted = sort_by_size(set, keyless, in_bytes);
    size_t most = grouping->builds_dfas ? LARGEST_GROUP : LAZY_GROUP;
    if (names_rules(grouping->plan) && sorted.count <= MOST_NAMED_APART) {
        most = 1;
    }
    add_groups(grouping, u32_all(&sorted), most);
    free(sorted.items);
}

struct split *split_new(const struct plan *plan, struct bytes sample, uint64_t input_size) {
    const struct rule_set *set = plan->pattern->rules;
    struct split *split = NEW(struct split);
    struct key_choice choice = choose_keys(set, sample, input_size, names_rules(plan));
    key_index_init(&split->index, set, &choice, plan->tuning.simd);
    split->cost_of_keys = choice.cost;
    split->input_size = input_size;
    split->keyless = choice.keyless.count;
    split->groups = allocate(split->keyless, sizeof(struct branch_group *));
    const bool has_lines = set->programs.terminator != NO_TERMINATOR;
    split->lacks_dfas =
        has_lines && input_size < LEAST_BYTES_FOR_GROUP_DFAS && !plan->tuning.always_builds;
    struct grouping grouping = {
        .plan = plan, .split = split, .builds_dfas = has_lines && !split->lacks_dfas};
    repertoire_add(&split->repertoire, sample);
    group_branches(&grouping, u32_all(&choice.keyless), false);
    group_branches(&grouping, u32_all(&choice.keyless), true);
    key_choice_free(&choice);
    return split;
}

void split_free(struct split *split) {
    if (!split) {
        return;
    }
    key_index_free(&split->index);
    for (size_t i = 0; i < split->group_count; i++) {
        branch_group_free(split->groups[i]);
    }
    free(split->groups);
    free(split);
}
