// The plan's first decision about a list of patterns: whether it becomes one union, or a rule set
// (see rules/rule_set.h). `traits` has a set of enum trait for each pattern.
#ifndef PDGREP_MATCH_SPLIT_PLAN_H
#define PDGREP_MATCH_SPLIT_PLAN_H

#include "syntax/syntax.h"

// Whether syntax_needs_bytes holds for any of the patterns.
bool any_needs_bytes(struct bytes traits, const struct syntax_options *options);

// Whether the union could give other answers than the patterns do alone. Two things are decided for
// a whole union: whether a backtracker has the last word, and whether UTF-8 is matched byte by
// byte. Either changes the answer in a few corners. And PCRE2 takes only one pattern at a time.
bool split_is_needed(struct bytes traits, const struct syntax_options *options, bool with_spans);

// Whether a rule set is likely to be faster. The tree has nothing but these patterns.
bool split_is_faster(const struct tree *tree, struct u32_view roots);

#endif
