#include "search/lines/line_rules.h"

#include <stdlib.h>

// A line that starts with a byte-order mark may match with it or without it.
static size_t bom_size_of(const struct file_block *block, struct span line) {
    return line.start == 0 ? block->bom_size : 0;
}

static uint32_t first_rule_of_text(struct matcher *matcher, struct bytes line) {
    const struct u32_view rules = matcher_name_line(matcher, line);
    return rules.count > 0 ? rules.items[0] : UINT32_MAX;
}

uint32_t first_rule_of_line(struct matcher *matcher, const struct file_block *block,
                            struct span line, size_t *cursor) {
    if (block->rule_matches) {
        while (block->rule_matches->items[*cursor].line_end < line.start) {
            ++*cursor;
        }
        return block->rule_matches->items[*cursor].rule;
    }
    const struct bytes text = bytes_slice(block->text, line.start, line.end);
    const size_t bom_size = bom_size_of(block, line);
    const uint32_t first = first_rule_of_text(matcher, text);
    const uint32_t without_bom =
        bom_size > 0 ? first_rule_of_text(matcher, bytes_from(text, bom_size)) : first;
    return MIN(first, without_bom);
}

void rule_counts_free(struct rule_counts *counts) {
    free(counts->by_rule);
    free(counts->in_this_file.items);
    free(counts->of_line.items);
}

static void count_rule(struct rule_counts *counts, uint32_t rule) {
    if (counts->by_rule[rule].in_this_file++ == 0) {
        u32_push(&counts->in_this_file, rule);
    }
}

static void count_line(struct rule_counts *counts, struct matcher *matcher,
                       const struct file_block *block, struct span line) {
    const struct bytes text = bytes_slice(block->text, line.start, line.end);
    struct u32_list *rules = &counts->of_line;
    rules->count = 0;
    u32_append(rules, matcher_name_line(matcher, text));
    if (bom_size_of(block, line) > 0) {
        u32_merge(rules, matcher_name_line(matcher, bytes_from(text, block->bom_size)));
    }
    for (size_t i = 0; i < rules->count; i++) {
        count_rule(counts, rules->items[i]);
    }
}

static void make_room(struct rule_counts *counts, const struct matcher *matcher) {
    if (!counts->by_rule) {
        counts->by_rule =
            allocate_zeroed(matcher->plan->pattern->rule_count, sizeof *counts->by_rule);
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
                                  const struct file_block *block, const struct spans *lines) {
    const struct pattern *pattern = matcher->plan->pattern;
    make_room(counts, matcher);
    for (size_t i = 0; i < lines->count; i++) {
        for (size_t start = lines->items[i].start, end = 0; start < lines->items[i].end;
             start = end) {
            end = end_of_line(block->text, start, (uint8_t)pattern->options.terminator);
            count_line(counts, matcher, block, (struct span){start, end});
        }
    }
    return matcher_take_error(matcher);
}

void rule_counts_end_file(struct rule_counts *counts, bool is_selected) {
    for (size_t i = 0; i < counts->in_this_file.count; i++) {
        struct rule_count *count = &counts->by_rule[counts->in_this_file.items[i]];
        count->in_earlier_files += is_selected ? count->in_this_file : 0;
        count->in_this_file = 0;
    }
    counts->in_this_file.count = 0;
}
