#include "match/rules/rule_scratch.h"

#include <stdlib.h>

// A thread reports to the shared plan after this much text.
#define BYTES_PER_REPORT (128 * KIB)
// Memory is divided among the threads and the groups, but by no more than this.
#define MOST_SHARERS 64
// The automata that take over from programs may have at least this much together.
#define LEAST_MEMORY_FOR_OWN_RUNS MIB

void rule_scratch_init(struct rule_scratch *scratch, const struct plan *plan, size_t workers) {
    const struct rule_set *set = plan->pattern->rules;
    *scratch = (struct rule_scratch){.plan = plan,
                                     .set = set,
                                     .shared = rule_plan_of(plan),
                                     .workers = workers,
                                     .run.programs = &set->programs};
    branch_states_init(&scratch->states);
    key_scan_init(&scratch->scan, &set->programs, plan->scans);
}

static void leave_split(struct rule_scratch *scratch) {
    if (!scratch->split) {
        return;
    }
    for (size_t i = 0; i < scratch->split->group_count; i++) {
        line_finder_free(&scratch->groups[i].finder);
        group_run_free(&scratch->groups[i].run);
        free(scratch->groups[i].line_ends.items);
    }
    free(scratch->groups);
    rule_plan_release(scratch->shared, scratch->split);
}

static void free_own_runs(struct rule_scratch *scratch) {
    for (size_t i = 0; i < scratch->with_own_run.count; i++) {
        struct group_run **run = &scratch->own_runs[scratch->with_own_run.items[i]];
        group_run_free(*run);
        free(*run);
        *run = NULL;
    }
    scratch->with_own_run.count = 0;
    scratch->own_memory = 0;
}

static void lone_scratch_free(struct lone_scratch *lone) {
    if (!lone) {
        return;
    }
    backtracker_free_scratch(lone->backtracker);
    if (lone->spans) {
        span_finder_free(lone->spans);
    }
    free(lone->spans);
    if (lone->lines) {
        line_finder_free(lone->lines);
    }
    free(lone->lines);
    free(lone);
}

void rule_scratch_free(struct rule_scratch *scratch) {
    leave_split(scratch);
    free_own_runs(scratch);
    for (size_t i = 0; scratch->lones && i <= union_of_all_rules(scratch->set); i++) {
        lone_scratch_free(scratch->lones[i]);
    }
    key_scan_free(&scratch->scan);
    branch_states_free(&scratch->states);
    free(scratch->own_runs);
    free(scratch->with_own_run.items);
    free(scratch->lones);
    free(scratch->costs.items);
}

static void take_split(struct rule_scratch *scratch, struct split *split) {
    leave_split(scratch);
    scratch->split = split;
    scratch->leader = NULL;
    scratch->groups = allocate_zeroed(split->group_count, sizeof *scratch->groups);
    for (size_t i = 0; i < split->group_count; i++) {
        const struct branch_group *group = split->groups[i];
        struct group_scratch *own = &scratch->groups[i];
        const size_t sharers = MIN(scratch->workers * split->group_count, MOST_SHARERS);
        line_finder_init(&own->finder, &group->plan, sharers);
        line_finder_expect(&own->finder, scratch->report.input_size / scratch->workers);
        if (group->dfa) {
            line_finder_borrow_dfa(&own->finder, group->dfa, &split->repertoire);
        }
        group_run_init(&own->run, group, plan_memory(sharers));
    }
}

void rule_scratch_begin_text(struct rule_scratch *scratch, struct bytes text) {
    struct rule_report *report = &scratch->report;
    report->text = text;
    report->bytes += report->text.size;
    if (!scratch->split || report->bytes >= BYTES_PER_REPORT) {
        struct split *split = rule_plan_report(scratch->shared, scratch->split, *report);
        if (split != scratch->split) {
            take_split(scratch, split);
        }
        report->bytes = 0;
        report->waste = 0;
    }
}

void rule_scratch_begin_scan(struct rule_scratch *scratch, struct subject whole) {
    key_scan_begin(&scratch->scan, &scratch->split->index, whole.text, whole.span, whole.is_ascii);
}

void rule_scratch_end_text(struct rule_scratch *scratch) {
    if (scratch->costs.count > 0) {
        rule_plan_add_costs(scratch->shared, scratch->costs.items, scratch->costs.count);
        scratch->costs.count = 0;
    }
}

void rule_scratch_charge_group(struct rule_scratch *scratch, const struct branch_group *group,
                               double cost) {
    for (size_t i = 0; scratch->plan->tuning.measures_rules && i < group->count; i++) {
        rule_scratch_charge(scratch, scratch->set->branches.items[group->branches[i]].rule,
                            cost / (double)group->count);
    }
}

uint64_t rule_scratch_run_group(struct rule_scratch *scratch, struct group_run *run,
                                uint64_t enough) {
    const struct subject subject = scratch->run.subject;
    const size_t size = subject.span.end - subject.span.start;
    const size_t work_before = run->lazy->stepper.work;
    const uint64_t matched = group_run_match(run, subject, enough);
    const size_t visits = run->lazy->stepper.work - work_before;
    scratch->transitions += size;
    rule_scratch_charge_group(scratch, run->group,
                              (double)size * COST_OF_LAZY_DFA + (double)visits * WORK_PER_VISIT);
    return matched;
}

bool rule_scratch_run_automaton(struct rule_scratch *scratch, uint32_t branch) {
    const size_t memory_limit = MAX(plan_memory(scratch->workers), LEAST_MEMORY_FOR_OWN_RUNS);
    if (!scratch->own_runs) {
        scratch->own_runs =
            allocate_zeroed(scratch->set->branches.count, sizeof(struct group_run *));
    }
    if (scratch->own_memory > 2 * memory_limit) {
        free_own_runs(scratch);
    }
    struct group_run *run = scratch->own_runs[branch];
    if (run) {
        scratch->own_memory -= lazy_memory(run->lazy);
    } else {
        run = scratch->own_runs[branch] = NEW(struct group_run);
        group_run_init(run, rule_plan_own_group(scratch->shared, branch), memory_limit);
        u32_push(&scratch->with_own_run, branch);
    }
    const bool matches = rule_scratch_run_group(scratch, run, 1);
    scratch->own_memory += lazy_memory(run->lazy);
    return matches;
}

struct lone_scratch *rule_scratch_lone(struct rule_scratch *scratch, uint32_t rule) {
    if (!scratch->lones) {
        scratch->lones =
            allocate_zeroed(scratch->set->rules.count + 1, sizeof(struct lone_scratch *));
    }
    if (scratch->lones[rule]) {
        return scratch->lones[rule];
    }
    const struct lone_rule *compiled = rule_plan_lone_rule(scratch->shared, rule);
    if (!compiled->pattern) {
        scratch->error =
            rule_plan_blame(scratch->shared, rule, "the pattern is too large to be matched alone");
        return NULL;
    }
    struct lone_scratch *lone = scratch->lones[rule] = NEW(struct lone_scratch);

    lone->index = rule;
    lone->rule = compiled;
    lone->backtracker = backtracker_new_scratch(compiled->pattern->backtracker);
    return lone;
}

bool rule_scratch_lone_matches(struct rule_scratch *scratch, uint32_t rule) {
    struct lone_scratch *lone = rule_scratch_lone(scratch, rule);
    if (!lone) {
        return false;
    }
    const struct subject subject = scratch->run.subject;
    const struct bytes line = bytes_slice(subject.text, subject.span.start, subject.span.end + 1);
    if (!lone->rule->pattern->is_regular) {
        const bool matches =
            backtracker_matches(lone->backtracker, bytes_slice(line, 0, line.size - 1));
        rule_scratch_note_error(scratch, lone);
        return matches;
    }
    if (!lone->lines) {
        lone->lines = NEW(struct line_finder);
        line_finder_init(lone->lines, &lone->rule->plan, scratch->workers * LONE_MEMORY_DIVISOR);
    }
    return line_finder_matches(lone->lines, line);
}

void rule_scratch_note_error(struct rule_scratch *scratch, const struct lone_scratch *lone) {
    if (lone->backtracker && lone->backtracker->error) {
        scratch->error = rule_plan_blame(scratch->shared, lone->index, lone->backtracker->error);
        lone->backtracker->error = NULL;
    }
}
