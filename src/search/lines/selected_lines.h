// Turns the matching lines of a block into the selected ones, by -v and -m.
#ifndef PDGREP_SEARCH_LINES_SELECTED_LINES_H
#define PDGREP_SEARCH_LINES_SELECTED_LINES_H

#include "search/lines/scanned_block.h"
#include "search/options.h"

// Replaces `selected` by the spans of the block's first `limit` selected units. A span may hold
// several lines in a row.
void find_selected(const struct plan *plan, const struct selection_options *options,
                   const struct scanned_block *scanned, uint64_t limit, struct spans *selected);

#endif
