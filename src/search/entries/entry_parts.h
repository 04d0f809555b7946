// The work of --entries. Blocks are cut without regard to entries, so each has three parts:
//
//     ...at Main.run$   2026 ERROR$ at Job.run$ 2026 INFO$   2026 WARN$ at...
//     front             inner                                back
//
// A worker decides the inner entries. Of the front and the back, it notes which terms match there.
#ifndef PDGREP_SEARCH_ENTRIES_ENTRY_PARTS_H
#define PDGREP_SEARCH_ENTRIES_ENTRY_PARTS_H

#include "match/matcher.h"
#include "match/query/query_finder.h"
#include "search/lines/scanned_block.h"

// Some lines of an entry that has, or may have, others.
struct entry_piece {
    struct scanned_block lines;
    struct buffer matched; // a byte for each term: whether it matches any of the lines
};

// Zeroed, it is ready for use.
struct entry_parts {
    struct entry_piece front;
    bool has_start; // if not, the front is the whole block
    struct scanned_block inner;
    struct entry_piece back;

    struct spans selected;
    struct spans found;
    struct u32_list line_ends;
};

void entry_parts_free(struct entry_parts *parts);

// Cuts a block, whose lines have been counted if their numbers are needed. `rule_matches` takes the
// rules of the inner entries, and may be NULL. Returns the matcher's error, if it has one: the
// parts then end before the line that caused it.
const char *entry_parts_find(struct entry_parts *parts, struct matcher *matcher,
                             const struct selection_options *options,
                             const struct scanned_block *scanned,
                             struct rule_matches *rule_matches);

// Makes the parts of a block that is one line, given how to match the terms and the start there.
void entry_parts_of_line(struct entry_parts *parts, const struct query *query,
                         const struct scanned_block *line, term_test *matches, void *test);

#endif
