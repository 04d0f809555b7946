// How many lines a text has, for the position of a failure.
#ifndef PDGREP_SEARCH_MEMBER_EXTENT_H
#define PDGREP_SEARCH_MEMBER_EXTENT_H

#include "kernel/scan.h"

struct text_extent {
    uint64_t newlines;
    uint64_t last_line; // the size of what follows the last newline
};

struct text_extent text_extent_of(const struct scans *scans, struct bytes text);
// Extends a text's extent by that of the text after it.
void text_extent_add(struct text_extent *extent, struct text_extent next);

#endif
