// A split says how each branch of a rule set is searched for in some input: by its keys, or in a
// group. Only its `users` changes, under the lock of the rule plan, so threads share it.
#ifndef PDGREP_MATCH_RULES_SPLIT_H
#define PDGREP_MATCH_RULES_SPLIT_H

#include "match/rules/branch_group.h"
#include "match/rules/key_index.h"

struct split {
    struct key_index index;
    struct branch_group **groups;
    size_t group_count;
    struct repertoire repertoire; // the characters that their line DFAs are built for
    double cost_of_keys;          // as estimated, in nanoseconds a byte
    uint64_t input_size;          // that it was made for
    size_t keyless;               // how many branches the groups have
    bool lacks_dfas;              // only because the input was too small to repay them
    size_t users;                 // see rule_plan.h
};

// A split of the plan's rule set, for an input of so many bytes that is like the sample.
struct split *split_new(const struct plan *plan, struct bytes sample, uint64_t input_size);
void split_free(struct split *split);

#endif
