// What all threads share of the search for a rule set. Each thing here is built once, by the first
// thread that needs it.
//
// The first split is made for the first text that any thread sees. The input may change its kind,
// so threads report what they waste on keys that lead to no match, and add to a sample. When the
// waste that was not foreseen exceeds what a split takes to build, one thread builds a new one,
// while the others go on with the old. A split is freed when its last user has left it.
#ifndef PDGREP_MATCH_RULES_RULE_PLAN_H
#define PDGREP_MATCH_RULES_RULE_PLAN_H

#include "match/rules/split.h"

// A rule, compiled as if there were no other. That has its backtracker, and automata for its spans.
struct lone_rule {
    struct pattern *pattern; // NULL if its repeats fit only into the larger limit of a list
    struct plan plan;
};

// The index of a lone rule that is the union of all the others.
static inline uint32_t union_of_all_rules(const struct rule_set *set) {
    return (uint32_t)set->rules.count;
}

struct rule_plan;

// The plan's pattern must have a rule set.
struct rule_plan *rule_plan_of(const struct plan *plan);

// What a thread has to report since its last report.
struct rule_report {
    struct bytes text;   // some of the input that it has seen
    uint64_t bytes;      // that it has searched
    uint64_t input_size; // that is expected for all threads together, or zero
    double waste;        // in nanoseconds
};

// Takes a report, and returns the split to use from now on. `held` is the split that the thread
// has been using, or NULL. If another is returned, the thread must release that one.
struct split *rule_plan_report(struct rule_plan *rules, const struct split *held,
                               struct rule_report report);
void rule_plan_release(struct rule_plan *rules, struct split *split);

// A group with just this branch.
const struct branch_group *rule_plan_own_group(struct rule_plan *rules, uint32_t branch);
// The rule may be union_of_all_rules.
const struct lone_rule *rule_plan_lone_rule(struct rule_plan *rules, uint32_t rule);

// The plan of the union of all rules. The pattern must have `may_unite`.
const struct plan *rule_plan_union(struct rule_plan *rules);

// The error with the name of the rule that met it, if that is known. It lasts as long as the plan.
const char *rule_plan_blame(struct rule_plan *rules, uint32_t rule, const char *error);

// Nanoseconds that have been spent on a rule.
struct rule_cost {
    uint32_t rule;
    double cost;
};

void rule_plan_add_costs(struct rule_plan *rules, const struct rule_cost *costs, size_t count);
// Fills in up to `most` rules, the dearest first, and returns how many there are.
size_t rule_plan_dearest(struct rule_plan *rules, struct rule_cost *dearest, size_t most);

#endif
