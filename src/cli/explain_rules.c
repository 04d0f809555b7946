#include "cli/explain_rules.h"

#include "base/u32_sort.h"

#include <stdlib.h>

// The most NFA states that the union of the rules may have, for its DFA to be described.
#define LARGEST_DESCRIBED_UNION 200000

struct pattern *union_of_rules(const struct pattern *pattern, size_t *nfa_states) {
    const struct rule_tree *from = &pattern->rules->in_characters;
    const struct u32_list *roots = &from->parsed.roots;
    *nfa_states = 0;
    for (size_t i = 0; i < roots->count; i++) {
        *nfa_states += tree_node(&from->tree, roots->items[i])->size;
    }
    if (*nfa_states > LARGEST_DESCRIBED_UNION) {
        return NULL;
    }
    struct pattern *all = NEW(struct pattern);
    struct u32_list copies = {0};
    tree_init(&all->tree, from->tree.encoding);
    for (size_t i = 0; i < roots->count; i++) {
        u32_push(&copies, tree_copy(&all->tree, &from->tree, roots->items[i]));
    }
    const struct parsed_list list = {
        .before = tree_copy(&all->tree, &from->tree, from->parsed.before),
        .after = tree_copy(&all->tree, &from->tree, from->parsed.after)};
    all->root = tree_trim(&all->tree, syntax_union(&all->tree, &list, u32_all(&copies)));
    free(copies.items);
    all->alphabet = alphabet_new(&all->tree, pattern->options.terminator);
    all->nfa = nfa_new(&all->tree, all->root, all->alphabet, GOAL_CONTAINS);
    *nfa_states = all->nfa->states.count;
    return all;
}

static void explain_pass(struct sink *out, const struct pass *pass) {
    sink_printf(out, "pass: ");
    for (unsigned places = pass->grams.shape.places; places; places >>= 1) {
        sink_write_byte(out, places & 1 ? 'x' : '.');
    }
    sink_printf(out, ", stride %u, %zu keys\n", pass->grams.shape.stride, pass->key_count);
}

static void print_name(struct sink *out, const char *key, struct bytes name) {
    sink_printf(out, "%s: ", key);
    sink_write(out, name);
    sink_write_byte(out, '\n');
}

static void explain_group(struct sink *out, const struct rule_set *set,
                          const struct branch_group *group, const struct bytes *names) {
    if (group->dfa) {
        const struct prepared_dfa *prepared = group->dfa->prepared;
        sink_printf(out, "group: dfa, %u states, %s\n", prepared->dfa->states,
                    prepared->kernel->name);
    } else {
        sink_printf(out, "group: lazy-dfa\n");
    }
    uint32_t rules[LARGEST_GROUP];
    for (size_t i = 0; i < group->count; i++) {
        rules[i] = set->branches.items[group->branches[i]].rule;
    }
    for (size_t i = 0, count = u32_sort_unique(rules, group->count); i < count; i++) {
        print_name(out, "in-group", names[rules[i]]);
    }
}

void explain_split(struct sink *out, const struct rule_set *set, const struct split *split,
                   const struct bytes *names) {
    sink_printf(out, "rules: %zu\nbranches: %zu with keys, %zu in groups\n", set->rules.count,
                set->branches.count - split->keyless, split->keyless);
    for (size_t i = 0; i < split->index.pass_count; i++) {
        explain_pass(out, &split->index.passes[i]);
    }
    for (size_t i = 0; i < split->group_count; i++) {
        explain_group(out, set, split->groups[i], names);
    }
    for (size_t rule = 0; rule < set->rules.count; rule++) {
        if (set->rules.items[rule].traits & TRAIT_IRREGULAR) {
            print_name(out, "backtracks", names[rule]);
        }
    }
}
