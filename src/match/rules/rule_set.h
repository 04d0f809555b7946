// A list of patterns that are matched apart, and not as one automaton. It never changes.
//
// The union of thousands of regexes has no small DFA. So each pattern, now called a rule, is cut
// into its outermost alternatives, its branches, and each branch becomes a program. How branches
// are searched for depends on the input, and is decided later: see split.h.
#ifndef PDGREP_MATCH_RULES_RULE_SET_H
#define PDGREP_MATCH_RULES_RULE_SET_H

#include "match/rules/program.h"
#include "syntax/syntax.h"

// Patterns, parsed into one tree.
struct rule_tree {
    struct tree tree;
    struct parsed_list parsed;
};

struct rule {
    struct bytes text;
    uint8_t traits; // a set of enum trait
};

struct branch {
    uint32_t rule;
    uint32_t first_step; // of its program
    uint32_t steps;
    node_id node;
    bool is_in_bytes; // the node is in `in_bytes`, and not in `in_characters`
    bool is_regular;  // if not, the program accepts too much, and the rule's backtracker decides
};

struct rule_set {
    struct {
        VECTOR_OF(struct rule);
    } rules;
    // In the order of the rules, and within a rule in that of its alternatives.
    struct {
        VECTOR_OF(struct branch);
    } branches;
    struct programs programs;
    struct rule_tree in_characters;
    struct rule_tree in_bytes; // the rules for which syntax_needs_bytes holds
    struct buffer texts;       // of all rules

    // A text with a match has one of at most `longest_bounded` characters, or else one that lies
    // within a line.
    uint32_t longest_bounded;
    bool has_unbounded;
};

// Takes over the tree into which the patterns have been parsed. `traits` has those of each pattern.
// In membership, a branch that may run on over many lines is left out, and its node is listed in
// `left_out`. Elsewhere that is NULL.
struct rule_set *rule_set_new(struct pattern_list patterns, struct bytes traits,
                              struct rule_tree parsed, const struct syntax_options *options,
                              int terminator, struct u32_list *left_out);
void rule_set_free(struct rule_set *set);

static inline const struct rule_tree *branch_tree(const struct rule_set *set,
                                                  const struct branch *branch) {
    return branch->is_in_bytes ? &set->in_bytes : &set->in_characters;
}

// Copies a node of a rule tree into another tree, with what -w or -x adds to it.
node_id rule_tree_copy(struct tree *to, const struct rule_tree *from, node_id node);

#endif
