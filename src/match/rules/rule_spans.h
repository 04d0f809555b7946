// Finds where the rules of a set match in a line, for span_finder.h.
//
// Every match goes through one of its branch's keys. So the program gives the longest match through
// each, by running as far as it can both ways. Of those that start first, POSIX takes the longest,
// and Perl that of the earliest rule. A rule whose program cannot tell is searched for alone.
#ifndef PDGREP_MATCH_RULES_RULE_SPANS_H
#define PDGREP_MATCH_RULES_RULE_SPANS_H

#include "match/rules/rule_scratch.h"

// The scratch is borrowed, and takes any error.
struct span_source *rule_spans_new(struct rule_scratch *scratch);

#endif
