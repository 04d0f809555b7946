// Which rules match the selected lines, for --show-rule, --count-rules and --json.
//
// The worker that matches a block notes the rules too. For a line that crossed a border, or came
// from another rank, the matcher is asked again.
#ifndef PDGREP_SEARCH_LINES_LINE_RULES_H
#define PDGREP_SEARCH_LINES_LINE_RULES_H

#include "match/matcher.h"
#include "search/lines/file_block.h"

// The rules that match a selected line of a block, as far as the pattern's `naming` asks for them.
// `line` has its terminator. The view is valid until the matcher is next asked for rules.
// Afterwards the matcher may have an error, and the answer then means nothing.
//
// *cursor is a place in the block's `rule_matches`. Zero it before the block's first line, and
// take the lines in order.
struct u32_view rules_of_line(struct matcher *matcher, const struct file_block *block,
                              struct span line, size_t *cursor);

struct rule_count {
    uint64_t in_earlier_files;
    uint64_t in_this_file;
    uint64_t last_unit;              // in which it was counted
    uint64_t last_walk_entry;        // in which it was counted
    uint64_t before_last_walk_entry; // what `in_earlier_files` was then
};

// The lines that each rule has matched. Zeroed, it is empty.
struct rule_counts {
    struct rule_count *by_rule;   // or NULL, if all are zero
    size_t rule_count;            // of that array
    uint64_t walk_entry;          // a number for the walk entry in hand
    struct u32_list in_this_file; // the rules that have matched there
    uint64_t unit;                // a number for the line or the entry in hand
};

void rule_counts_free(struct rule_counts *counts);

// Counts the lines of a block whose rules are known.
void rule_counts_add_matches(struct rule_counts *counts, const struct matcher *matcher,
                             const struct rule_matches *matches);
// Counts the lines in some spans of a block, or under --entries each span as one entry. Returns the
// matcher's error, or NULL.
const char *rule_counts_add_lines(struct rule_counts *counts, struct matcher *matcher,
                                  const struct file_block *block, const struct spans *lines,
                                  bool continues_entry);
// The file's lines count only if it `is_selected`: under -I, it may have turned out binary.
void rule_counts_end_file(struct rule_counts *counts, bool is_selected);

// A walk entry that is searched early may be dropped, with all the files in it.
static inline void rule_counts_begin_walk_entry(struct rule_counts *counts) {
    counts->walk_entry++;
}

void rule_counts_drop_walk_entry(struct rule_counts *counts);

// Adds each rule's count to its sum.
void rule_counts_add_to(const struct rule_counts *counts, uint64_t *sums);

#endif
