// Steps through a block by units, which are what -c, -m and context count: lines, or under
// --entries entries. A block's first line always starts one.
#ifndef PDGREP_SEARCH_LINES_UNITS_H
#define PDGREP_SEARCH_LINES_UNITS_H

#include "match/matcher.h"
#include "search/lines/file_block.h"

// The offset after the unit that starts at `start`.
size_t end_of_unit(struct matcher *matcher, struct bytes text, size_t start);

// As go_back_lines, for units.
size_t go_back_units(struct matcher *matcher, struct bytes text, size_t floor, size_t at,
                     uint64_t *count);

#endif
