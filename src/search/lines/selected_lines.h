// Turns the matching lines of a block into the selected ones, by -v and -m.
#ifndef PDGREP_SEARCH_LINES_SELECTED_LINES_H
#define PDGREP_SEARCH_LINES_SELECTED_LINES_H

#include "search/options.h"

// Replaces `selected` by the spans of the first `limit` selected lines of a text, given the offsets
// of the terminators of its matching lines. A span may hold several lines in a row.
void find_selected(const struct selection_options *options, struct bytes text, uint8_t terminator,
                   struct u32_view line_ends, uint64_t limit, struct spans *selected);

#endif
