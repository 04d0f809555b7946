// One thread's means of matching a rule set: its hold on the split, its lazy DFAs and backtrackers,
// and the budget of each branch in the subject in hand. rule_finder.h and rule_spans.h work with
// it.
#ifndef PDGREP_MATCH_RULES_RULE_SCRATCH_H
#define PDGREP_MATCH_RULES_RULE_SCRATCH_H

#include "match/lines/line_finder.h"
#include "match/rules/branch_states.h"
#include "match/rules/key_scan.h"
#include "match/rules/rule_plan.h"
#include "match/spans/span_finder.h"

// A lone rule's lazy DFAs get a worker's share of the memory, divided by this.
#define LONE_MEMORY_DIVISOR 16

// A group of the split, and the lines of the block in hand that it matches.
struct group_scratch {
    struct line_finder finder;
    struct group_run run;
    bool has_line_ends; // if not, any line may match
    struct u32_list line_ends;
    size_t next; // the first of them that has not been passed
};

// What a thread needs to run a lone rule.
struct lone_scratch {
    uint32_t index;
    const struct lone_rule *rule;
    struct backtracker_scratch *backtracker; // or NULL
    struct span_finder *spans;               // or NULL, until it is needed
    struct line_finder *lines;               // likewise
};

struct rule_scratch {
    const struct plan *plan;
    const struct rule_set *set;
    struct rule_plan *shared;
    size_t workers;    // that share the input and the memory
    const char *error; // why a line could not be searched, or NULL

    struct split *split; // NULL before the first text
    struct group_scratch *groups;
    struct group_scratch *leader; // the group that has lately matched most lines, if any has
    struct key_scan scan;
    struct rule_report report; // that is still to be made

    struct program_run run; // has the subject in hand
    struct branch_states states;

    struct group_run **own_runs; // by branch
    struct u32_list with_own_run;
    size_t own_memory;           // of those runs
    struct lone_scratch **lones; // by rule

    struct {
        VECTOR_OF(struct rule_cost);
    } costs; // that are still to be reported, if the plan measures them
    uint64_t transitions;
};

void rule_scratch_init(struct rule_scratch *scratch, const struct plan *plan, size_t workers);
void rule_scratch_free(struct rule_scratch *scratch);

// Makes sure that there is a split. It may be another than for the last text.
void rule_scratch_begin_text(struct rule_scratch *scratch, struct bytes text);
// Begins the scan for the split's keys in all of a subject.
void rule_scratch_begin_scan(struct rule_scratch *scratch, struct subject whole);
// Reports what the rules have cost, if the plan measures that.
void rule_scratch_end_text(struct rule_scratch *scratch);

static inline void rule_scratch_begin_subject(struct rule_scratch *scratch,
                                              struct subject subject) {
    scratch->run.subject = subject;
    branch_states_clear(&scratch->states);
}

// The branch's state in the subject in hand, valid until the next call. A new one gets so much
// budget for each byte of the subject and each step of the program.
static inline struct branch_state *rule_scratch_state(struct rule_scratch *scratch, uint32_t branch,
                                                      size_t per_unit) {
    const struct span span = scratch->run.subject.span;
    const size_t units = span.end - span.start + scratch->set->branches.items[branch].steps;
    return branch_states_get(&scratch->states, branch, (int64_t)(units * per_unit));
}

static inline void rule_scratch_charge(struct rule_scratch *scratch, uint32_t rule, double cost) {
    if (UNLIKELY(scratch->plan->tuning.measures_rules)) {
        VECTOR_PUSH(&scratch->costs, ((struct rule_cost){rule, cost}));
    }
}

// Charges each branch of a group with its share of a cost.
void rule_scratch_charge_group(struct rule_scratch *scratch, const struct branch_group *group,
                               double cost);

// The branches of a group that match in the subject in hand, by its lazy DFA: see group_run_match.
uint64_t rule_scratch_run_group(struct rule_scratch *scratch, struct group_run *run,
                                uint64_t enough);
// Whether a branch matches in the subject in hand, by an automaton of its own.
bool rule_scratch_run_automaton(struct rule_scratch *scratch, uint32_t branch);

// Returns NULL, and sets the error, if the rule cannot be compiled alone.
struct lone_scratch *rule_scratch_lone(struct rule_scratch *scratch, uint32_t rule);
// Whether a rule matches the subject in hand, which is a line, if it is compiled alone.
bool rule_scratch_lone_matches(struct rule_scratch *scratch, uint32_t rule);
// Moves any error of a lone rule's backtracker to the scratch.
void rule_scratch_note_error(struct rule_scratch *scratch, const struct lone_scratch *lone);

#endif
