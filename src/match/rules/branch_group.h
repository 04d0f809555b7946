// Some branches that share one automaton. Branches without keys are searched for that way, and a
// group of one takes over where a program gives up.
//
// A line finder gives the lines that any branch of a group matches, and a group run tells which.
#ifndef PDGREP_MATCH_RULES_BRANCH_GROUP_H
#define PDGREP_MATCH_RULES_BRANCH_GROUP_H

#include "automata/lazy.h"
#include "match/lines/line_dfa.h"
#include "match/rules/program_run.h"
#include "match/rules/rule_set.h"

// A set of a group's branches is a word, with a bit for each.
#define LARGEST_GROUP 64

// A group never changes once it is shared, and must not move.
struct branch_group {
    uint32_t branches[LARGEST_GROUP];
    size_t count;
    uint64_t regular;        // the branches that need no backtracker
    struct pattern *pattern; // their union, whose NFA is tagged
    struct plan plan;        // for that pattern
    struct line_dfa *dfa;    // or NULL
};

// The branches are of the plan's rule set, and all of the same tree. The group has no line DFA yet.
struct branch_group *branch_group_new(const struct plan *plan, struct u32_view branches);
void branch_group_free(struct branch_group *group);

// One thread's lazy DFA for a group.
struct group_run {
    const struct branch_group *group;
    struct lazy *lazy;
    struct {
        VECTOR_OF(uint64_t);
    } ending; // by transition of the lazy DFA: the branches whose matches end before its symbol
};

void group_run_init(struct group_run *run, const struct branch_group *group, size_t memory_limit);
void group_run_free(struct group_run *run);

// The branches that match in the subject. The search may stop once one of `enough` has.
uint64_t group_run_match(struct group_run *run, struct subject subject, uint64_t enough);

#endif
