// A copy of the lines of a block that are not in some list, so that they can be searched as a block
// of their own.
#ifndef PDGREP_MATCH_RULES_OTHER_LINES_H
#define PDGREP_MATCH_RULES_OTHER_LINES_H

#include "base/bytes.h"

// Zeroed, it is empty.
struct other_lines {
    struct buffer text;
    // The text is pieces of the block. These lists have where each starts in the copy, and how much
    // later in the block.
    struct u32_list starts;
    struct u32_list distances;
};

void other_lines_free(struct other_lines *others);

// Replaces the copy. `line_ends` are those of the lines to leave out.
void other_lines_copy(struct other_lines *others, struct bytes block, uint8_t terminator,
                      struct u32_view line_ends);

// The offset in the block of a byte of the copy.
uint32_t other_lines_offset(const struct other_lines *others, uint32_t in_copy);

#endif
