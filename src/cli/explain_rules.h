// What --explain says of a rule set.
#ifndef PDGREP_CLI_EXPLAIN_RULES_H
#define PDGREP_CLI_EXPLAIN_RULES_H

#include "match/rules/split.h"
#include "output/sink.h"

// A pattern with the NFA of all rules together, or NULL if that would be too large to have a DFA
// worth describing. *nfa_states is set in either case.
struct pattern *union_of_rules(const struct pattern *pattern, size_t *nfa_states);

// Prints how the set has been split. There is a name for each rule.
void explain_split(struct sink *out, const struct rule_set *set, const struct split *split,
                   const struct bytes *names);

#endif
