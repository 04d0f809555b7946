// Finds the lines that a rule set matches, and the rules that match them.
//
// The passes and the groups' line finders point to the lines that may match, and each of those is
// decided in turn. Where a key stands, its branch's program runs forwards and backwards from there.
// Then the groups have their say. Backtrackers come last, and only for rules that could still
// change the answer; so whether one fails does not depend on the split.
//
// Where one group matches most lines, and no names are asked for, that group goes first, and only a
// copy of the other lines is searched.
//
// A finder belongs to one thread.
#ifndef PDGREP_MATCH_RULES_RULE_FINDER_H
#define PDGREP_MATCH_RULES_RULE_FINDER_H

#include "match/rules/other_lines.h"
#include "match/rules/rule_scratch.h"

// What is asked about each line.
struct rule_question {
    enum rule_naming naming;
    bool skips_backtrackers; // a rule counts as matching if its program does
};

struct rule_finder {
    struct rule_scratch scratch;
    struct rule_question question;
    struct other_lines others;
    struct u32_list other_ends;

    // Of the subject in hand.
    uint32_t wanted_below;       // no rule from this one on can change the answer
    struct u32_list rules;       // that match
    struct u32_list unconfirmed; // the rules that match if their backtrackers agree
};

void rule_finder_init(struct rule_finder *finder, const struct plan *plan, size_t workers);
void rule_finder_free(struct rule_finder *finder);

// Replaces `ends` by the ends of the block's matching lines. Unless no names are asked for,
// adds their rules to `matches`, in order. Returns how much of the block that covers: all of
// it, unless the scratch has an error.
size_t rule_finder_run(struct rule_finder *finder, struct rule_question question,
                       struct block block, struct u32_list *ends, struct rule_matches *matches);

// Whether any rule matches in one subject of any size. If names are asked for, `rules` then has
// them, in order.
bool rule_finder_test(struct rule_finder *finder, struct rule_question question,
                      struct subject subject);

#endif
