#include "search/lines/line_rules.h"

#include <stdlib.h>

static void take_noted_rules(const struct rule_matches *noted, struct span line, size_t *cursor,
                             struct u32_list *rules) {
    for (; *cursor < noted->count && noted->items[*cursor].line_end < line.end; ++*cursor) {
        if (noted->items[*cursor].line_end >= line.start) {
            u32_push(rules, noted->items[*cursor].rule);
        }
    }
}

struct u32_view rules_of_line(struct matcher *matcher, const struct file_block *block,
                              struct span line, size_t *cursor) {
    struct u32_list *rules = &matcher->rules_of_line;
    rules->count = 0;
    if (block->rule_matches) {
        take_noted_rules(block->rule_matches, line, cursor, rules);
        return u32_all(rules);
    }
    const struct bytes text = bytes_slice(block->text, line.start, line.end);
    u32_append(rules, matcher_name_line(matcher, text));
    // A line that starts with a byte-order mark may match with it or without it.
    if (line.start == 0 && block->bom_size > 0) {
        u32_merge(rules, matcher_name_line(matcher, bytes_from(text, block->bom_size)));
    }
    return u32_all(rules);
}

void rule_counts_free(struct rule_counts *counts) {
    free(counts->by_rule);
    free(counts->in_this_file.items);
}

static void count_rule(struct rule_counts *counts, uint32_t rule) {
    if (counts->by_rule[rule].in_this_file++ == 0) {
        u32_push(&counts->in_this_file, rule);
    }
}

static void count_line(struct rule_counts *counts, struct u32_view rules) {
    for (size_t i = 0; i < rules.count; i++) {
        if (counts->by_rule[rules.items[i]].last_unit != counts->unit) {
            counts->by_rule[rules.items[i]].last_unit = counts->unit;
            count_rule(counts, rules.items[i]);
        }
    }
}

static void make_room(struct rule_counts *counts, const struct matcher *matcher) {
    if (!counts->by_rule) {
        counts->rule_count = matcher->plan->pattern->rule_count;
        counts->by_rule = allocate_zeroed(counts->rule_count, sizeof *counts->by_rule);
    }
}

void rule_counts_add_matches(struct rule_counts *counts, const struct matcher *matcher,
                             const struct rule_matches *matches) {
    make_room(counts, matcher);
    for (size_t i = 0; i < matches->count; i++) {
        count_rule(counts, matches->items[i].rule);
    }
}

const char *rule_counts_add_lines(struct rule_counts *counts, struct matcher *matcher,
                                  const struct file_block *block, const struct spans *lines,
                                  bool continues_entry) {
    const struct pattern *pattern = matcher->plan->pattern;
    size_t cursor = 0;
    make_room(counts, matcher);
    for (size_t i = 0; i < lines->count; i++) {
        for (size_t start = lines->items[i].start, end = 0; start < lines->items[i].end;
             start = end) {
            end = end_of_line(block->text, start, pattern->line_terminator);
            const bool starts_entry = start == lines->items[i].start && !continues_entry;
            counts->unit += starts_entry || !plan_has_entries(matcher->plan);
            count_line(counts, rules_of_line(matcher, block, (struct span){start, end}, &cursor));
        }
    }
    return matcher_take_error(matcher);
}

void rule_counts_end_file(struct rule_counts *counts, bool is_selected) {
    for (size_t i = 0; i < counts->in_this_file.count; i++) {
        struct rule_count *count = &counts->by_rule[counts->in_this_file.items[i]];
        if (count->last_walk_entry != counts->walk_entry) {
            count->last_walk_entry = counts->walk_entry;
            count->before_last_walk_entry = count->in_earlier_files;
        }
        count->in_earlier_files += is_selected ? count->in_this_file : 0;
        count->in_this_file = 0;
    }
    counts->in_this_file.count = 0;
}

void rule_counts_drop_walk_entry(struct rule_counts *counts) {
    for (size_t rule = 0; rule < counts->rule_count; rule++) {
        struct rule_count *count = &counts->by_rule[rule];
        if (count->last_walk_entry == counts->walk_entry) {
            count->in_earlier_files = count->before_last_walk_entry;
        }
    }
}

void rule_counts_add_to(const struct rule_counts *counts, uint64_t *sums) {
    for (size_t rule = 0; rule < counts->rule_count; rule++) {
        sums[rule] += counts->by_rule[rule].in_earlier_files;
    }
}
