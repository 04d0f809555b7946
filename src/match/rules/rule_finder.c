#include "match/rules/rule_finder.h"

#include "base/system.h"
#include "base/u32_sort.h"

#include <stdlib.h>

// A program may spend this much on each byte of a line before an automaton takes over, which is a
// few times what the automaton would. A long line repays building the automaton at once.
#define BUDGET_PER_BYTE 8
#define BUDGET_PER_BYTE_OF_LONG_LINE 1
#define LONG_LINE_FOR_BUDGET (64 * KIB)
#define NO_RULE_LIMIT UINT32_MAX

void rule_finder_init(struct rule_finder *finder, const struct plan *plan, size_t workers) {
    *finder = (struct rule_finder){0};
    rule_scratch_init(&finder->scratch, plan, workers);
}

void rule_finder_free(struct rule_finder *finder) {
    rule_scratch_free(&finder->scratch);
    other_lines_free(&finder->others);
    free(finder->other_ends.items);
    free(finder->rules.items);
    free(finder->unconfirmed.items);
}

static void add_rule(struct rule_finder *finder, uint32_t rule) {
    u32_push(&finder->rules, rule);
    if (finder->question.naming != NAME_EVERY_RULE) {
        finder->wanted_below =
            finder->question.naming == NAME_FIRST_RULE ? MIN(finder->wanted_below, rule) : 0;
    }
}

static void add_branch(struct rule_finder *finder, const struct branch *branch) {
    if (branch->is_regular || finder->question.skips_backtrackers) {
        add_rule(finder, branch->rule);
    } else {
        u32_push(&finder->unconfirmed, branch->rule);
    }
}

static void check_key(struct rule_finder *finder, const struct key *key, size_t position) {
    struct rule_scratch *scratch = &finder->scratch;
    struct program_run *run = &scratch->run;
    // Squeezing makes some characters alike. And only the branch's state keeps a rule from being
    // listed again for each of its matches.
    const bool is_exact = run->subject.is_ascii || !scratch->split->index.reads_squeezed;
    if (key->is_whole && is_exact && finder->question.naming != NAME_EVERY_RULE) {
        add_rule(finder, key->rule);
        return;
    }
    const bool is_long = run->subject.span.end - run->subject.span.start >= LONG_LINE_FOR_BUDGET;
    struct branch_state *state = rule_scratch_state(
        scratch, key->branch, is_long ? BUDGET_PER_BYTE_OF_LONG_LINE : BUDGET_PER_BYTE);
    if (state->budget < 0) {
        return;
    }
    run->budget = state->budget;
    bool matches = program_matches_from(run, FORWARDS, key->point, position) &&
                   program_matches_from(run, BACKWARDS, key->point, position);
    const double cost = COST_OF_KEY + (double)(state->budget - run->budget);
    rule_scratch_charge(scratch, key->rule, cost);
    if (run->budget < 0) {
        matches = rule_scratch_run_automaton(scratch, key->branch);
    }
    state->budget = matches ? -1 : run->budget;
    if (matches) {
        add_branch(finder, &scratch->set->branches.items[key->branch]);
    } else {
        scratch->report.waste += cost;
    }
}

static void check_keys(struct rule_finder *finder) {
    struct key_scan *scan = &finder->scratch.scan;
    const struct key *keys = scan->index->keys;
    while (finder->wanted_below > 0) {
        const struct found_keys found = key_scan_next(scan, finder->scratch.run.subject.span.end);
        if (found.keys.count == 0) {
            return;
        }
        for (size_t i = 0;
             i < found.keys.count && keys[found.keys.items[i]].rule < finder->wanted_below; i++) {
            check_key(finder, &keys[found.keys.items[i]], found.position);
        }
    }
}

// The end of the next line from an offset on that the group may match, or SIZE_MAX. If it may match
// any, that is the offset itself.
static size_t seek_group(struct group_scratch *group, size_t from) {
    if (!group->has_line_ends) {
        return from;
    }
    for (; group->next < group->line_ends.count; group->next++) {
        const size_t end = group->line_ends.items[group->next];
        if (end >= from) {
            return end;
        }
    }
    return SIZE_MAX;
}

static bool is_all_regular(const struct branch_group *group) {
    return bits_count(group->regular) == group->count;
}

static void check_group(struct rule_finder *finder, struct group_scratch *found) {
    struct rule_scratch *scratch = &finder->scratch;
    const struct branch_group *group = found->run.group;
    const struct span line = scratch->run.subject.span;
    if (seek_group(found, line.end) != line.end) {
        return;
    }
    const bool needs_no_name = finder->question.naming == NAME_NO_RULE;
    const bool any_branch_will_do = group->count == 1 || (needs_no_name && is_all_regular(group));
    uint64_t matched = 1;
    if (!found->has_line_ends || !any_branch_will_do) {
        matched = rule_scratch_run_group(scratch, &found->run, needs_no_name ? group->regular : 0);
    }
    while (matched) {
        add_branch(finder, &scratch->set->branches.items[group->branches[bits_pop(&matched)]]);
    }
}

static bool matches_alone(struct rule_scratch *scratch, uint32_t rule) {
    const bool is_timed = scratch->plan->tuning.measures_rules;
    const double started = is_timed ? clock_seconds() : 0;
    const bool matches = rule_scratch_lone_matches(scratch, rule);
    rule_scratch_charge(scratch, rule, is_timed ? (clock_seconds() - started) * 1e9 : 0);

    return matches;
}

// A backtracker's error counts only if the answer depends on its rule.
static void confirm_rules(struct rule_finder *finder) {
    struct rule_scratch *scratch = &finder->scratch;
    struct u32_list *rules = &finder->unconfirmed;
    const bool any_will_do = finder->question.naming == NAME_NO_RULE;
    rules->count = u32_sort_unique(rules->items, rules->count);
    for (size_t i = 0; i < rules->count && rules->items[i] < finder->wanted_below &&
                       (any_will_do || !scratch->error);
         i++) {
        if (matches_alone(scratch, rules->items[i])) {
            add_rule(finder, rules->items[i]);
            scratch->error = NULL;
        }
    }
}

// Leaves the subject's rules in the finder, and returns whether there are any.
static bool decide(struct rule_finder *finder, struct subject subject) {
    struct rule_scratch *scratch = &finder->scratch;
    rule_scratch_begin_subject(scratch, subject);
    finder->wanted_below = NO_RULE_LIMIT;
    finder->rules.count = 0;
    finder->unconfirmed.count = 0;
    check_keys(finder);
    for (size_t i = 0; i < scratch->split->group_count && finder->wanted_below > 0; i++) {
        check_group(finder, &scratch->groups[i]);
    }
    if (finder->unconfirmed.count > 0) {
        confirm_rules(finder);
    }
    struct u32_list *rules = &finder->rules;
    if (rules->count > 1) {
        rules->count = u32_sort_unique(rules->items, rules->count);
        rules->count = finder->question.naming == NAME_EVERY_RULE ? rules->count : 1;
    }
    return rules->count > 0 && !scratch->error;
}

static void find_lines_of_group(struct rule_scratch *scratch, struct group_scratch *found,
                                struct block block) {
    const uint64_t transitions_before = found->finder.transitions;
    const double started = clock_seconds();
    line_finder_run(&found->finder, block, &found->line_ends);
    const double cost = (clock_seconds() - started) * 1e9;
    found->has_line_ends = true;
    found->next = 0;
    scratch->transitions += found->finder.transitions - transitions_before;
    scratch->report.waste += scratch->split->lacks_dfas ? cost : 0;
    rule_scratch_charge_group(scratch, found->run.group, cost);
}

// A position in the first line from an offset on that may match, or else a position past the text.
static size_t seek_line(struct rule_scratch *scratch, size_t from) {
    size_t position = key_scan_seek(&scratch->scan, from);
    for (size_t i = 0; i < scratch->split->group_count; i++) {
        const size_t of_group = seek_group(&scratch->groups[i], from);
        position = MIN(position, of_group);
    }
    return position;
}

static void end_text(struct rule_scratch *scratch) {
    scratch->report.waste += (double)scratch->scan.misses * COST_OF_CANDIDATE;
    scratch->scan.misses = 0;
    rule_scratch_end_text(scratch);
}

static uint8_t terminator_of(const struct rule_scratch *scratch) {
    return (uint8_t)scratch->set->programs.terminator;
}

// As rule_finder_run, but adds to `ends`. `matches` is NULL if no names are asked for.
static size_t search_block(struct rule_finder *finder, struct block block, struct u32_list *ends,
                           struct rule_matches *matches) {
    struct rule_scratch *scratch = &finder->scratch;
    const struct bytes text = block.text;
    const uint8_t terminator = terminator_of(scratch);
    rule_scratch_begin_scan(scratch, (struct subject){text, {0, text.size}, block.is_ascii});
    for (size_t i = 0; i < scratch->split->group_count; i++) {
        find_lines_of_group(scratch, &scratch->groups[i], block);
    }
    struct subject line = {.text = text};
    size_t from = 0;
    for (size_t position = seek_line(scratch, 0); position < text.size && !scratch->error;
         position = seek_line(scratch, from)) {
        line.span.start =
            from + bytes_after_last(bytes_from(text, from), position - from, terminator);
        line.span.end = bytes_find(text, position, terminator);
        line.is_ascii =
            block.is_ascii || bytes_are_ascii(bytes_slice(text, line.span.start, line.span.end));
        from = line.span.end + 1;
        if (!decide(finder, line)) {
            continue;
        }
        u32_push(ends, (uint32_t)line.span.end);
        for (size_t i = 0; matches && i < finder->rules.count; i++) {
            VECTOR_PUSH(matches,
                        ((struct rule_match){(uint32_t)line.span.end, finder->rules.items[i]}));
        }
    }
    return scratch->error ? line.span.start : text.size;
}

static bool matches_most_lines(const struct rule_scratch *scratch,
                               const struct group_scratch *group, struct block block) {
    return 2 * group->line_ends.count >
           scratch->plan->scans->count(block.text, terminator_of(scratch));
}

// If a group matched most lines of the block just searched, it goes first in the next.
static void choose_leader(struct rule_scratch *scratch, struct block block) {
    struct group_scratch *best = NULL;
    for (size_t i = 0; i < scratch->split->group_count; i++) {
        struct group_scratch *group = &scratch->groups[i];
        if (is_all_regular(group->run.group) &&
            group->line_ends.count > (best ? best->line_ends.count : 0)) {
            best = group;
        }
    }
    scratch->leader = best && matches_most_lines(scratch, best, block) ? best : NULL;
}

static size_t search_after_leader(struct rule_finder *finder, struct block block,
                                  struct u32_list *ends) {
    struct rule_scratch *scratch = &finder->scratch;
    struct other_lines *others = &finder->others;
    struct u32_list *other_ends = &finder->other_ends;
    find_lines_of_group(scratch, scratch->leader, block);
    u32_append(ends, u32_all(&scratch->leader->line_ends));
    scratch->leader = matches_most_lines(scratch, scratch->leader, block) ? scratch->leader : NULL;
    other_lines_copy(others, block.text, terminator_of(scratch), u32_all(ends));
    if (others->text.count == 0) {
        return block.text.size;
    }
    other_ends->count = 0;
    const size_t done = search_block(
        finder, (struct block){buffer_bytes(&others->text), block.is_ascii}, other_ends, NULL);
    for (size_t i = 0; i < other_ends->count; i++) {
        other_ends->items[i] = other_lines_offset(others, other_ends->items[i]);
    }
    u32_merge(ends, u32_all(other_ends));
    const size_t covered =
        scratch->error ? other_lines_offset(others, (uint32_t)done) : block.text.size;
    ends->count = u32_lower_bound(u32_all(ends), (uint32_t)covered);
    return covered;
}

size_t rule_finder_run(struct rule_finder *finder, struct rule_question question,
                       struct block block, struct u32_list *ends, struct rule_matches *matches) {
    struct rule_scratch *scratch = &finder->scratch;
    finder->question = question;
    ends->count = 0;
    if (scratch->error) {
        return 0;
    }
    rule_scratch_begin_text(scratch, block.text);
    size_t covered = 0;
    if (question.naming != NAME_NO_RULE) {
        covered = search_block(finder, block, ends, matches);
    } else if (scratch->leader) {
        covered = search_after_leader(finder, block, ends);
    } else {
        covered = search_block(finder, block, ends, NULL);
        choose_leader(scratch, block);
    }
    end_text(scratch);
    return covered;
}

bool rule_finder_test(struct rule_finder *finder, struct rule_question question,
                      struct subject subject) {
    struct rule_scratch *scratch = &finder->scratch;
    finder->question = question;
    if (scratch->error) {
        return false;
    }
    rule_scratch_begin_text(scratch, subject.text);
    rule_scratch_begin_scan(scratch, subject);
    for (size_t i = 0; i < scratch->split->group_count; i++) {
        scratch->groups[i].has_line_ends = false;
    }
    const bool matches = decide(finder, subject);
    end_text(scratch);
    return matches;
}
