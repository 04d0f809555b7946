// Chooses the passes over the text, and for each branch its keys, or none.
//
// A pass has a price, and each key costs what it lets through. Passes are opened one at a time, for
// as long as one would save more than it costs. The saving is estimated on a few branches, drawn in
// proportion to what they cost so far. So a list of digests gets one pass with a long stride, words
// of all lengths get two or three, and addresses with dots for wildcards get grams with gaps.
#ifndef PDGREP_MATCH_RULES_KEY_CHOICE_H
#define PDGREP_MATCH_RULES_KEY_CHOICE_H

#include "match/rules/pass.h"
#include "match/rules/rule_set.h"

struct key_choice {
    struct pass_shapes passes;  // some may have no keys
    struct keyed_points points; // a cover of each branch that has keys
    struct u32_list keyless;    // the other branches, in order
    double cost;                // of the keys, as estimated, in nanoseconds a byte
};

// The sample is some of the input, and may be empty.
struct key_choice choose_keys(const struct rule_set *set, struct bytes sample, uint64_t input_size,
                              bool names_rules);
void key_choice_free(struct key_choice *choice);

#endif
