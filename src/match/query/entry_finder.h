// Finds the lines of a block at which entries start, for --entries.
//
// Nearly every line of a log may start one, and finding them all would take longer than the search
// itself. So only the lines around those that the leading term matches are tested, one at a time. A
// pattern that begins with ^ decides most lines by their first bytes. Where tests read too far, the
// whole block is searched for starts instead. Where the leading term matches many lines, and under
// -v, all lines are tested in a row.
#ifndef PDGREP_MATCH_QUERY_ENTRY_FINDER_H
#define PDGREP_MATCH_QUERY_ENTRY_FINDER_H

#include "match/query/query_finder.h"

// The first bytes of a line, where those have decided a test. The lines of a log begin alike.
struct known_beginning {
    uint64_t mask; // of the bytes that count
    uint64_t bytes;
};

// It belongs to one thread, and lasts for one block.
struct entry_finder {
    struct candidate_maker maker; // of entries, in the part that entry_finder_whole_entries gives
    struct matcher *matcher;      // of the query
    struct block block;
    struct known_beginning of_start; // of the last line that was found to be one
    struct known_beginning of_other_line;
    // The automaton that tests lines, or NULL once all starts are listed in the matcher's scratch.
    struct lazy *lazy;
    size_t waste; // the bytes that tests have read beyond the first few of their lines
};

// Returns how much of the block can be searched: all of it, unless the matcher has an error to
// take. The finder's block is then cut short.
size_t entry_finder_begin(struct entry_finder *finder, struct matcher *matcher, struct block block);

// From the block's first start to its last: the entries that are whole. If it has no start, the
// span is empty, and lies at the block's end.
struct span entry_finder_whole_entries(struct entry_finder *finder);

// Finds all starts of the block now, for a caller that will need them.
void entry_finder_list_starts(struct entry_finder *finder);

// Replaces `others` by the whole entries that are not among those given. `block` is the part that
// entry_finder_whole_entries gives, and the starts must have been listed.
void entry_finder_others(struct entry_finder *finder, struct block block, const struct spans *given,
                         struct spans *others);

#endif
