// Blocks of lines. The prefilter, the line DFA and the line finder report a line of a block by its
// line end, which is the offset of its terminator. Line ends are listed in order.
#ifndef PDGREP_MATCH_LINES_BLOCK_H
#define PDGREP_MATCH_LINES_BLOCK_H

#include "base/bytes.h"

// Added to the end of a line that may not match after all.
#define LINE_UNSURE ((uint32_t)1 << 31)

// Whole lines, each with its terminator, in less than LINE_UNSURE bytes.
struct block {
    struct bytes text;
    bool is_ascii; // false is always safe
};

// A line, by its end, and a rule that matches it.
struct rule_match {
    uint32_t line_end;
    uint32_t rule;
};

struct rule_matches {
    VECTOR_OF(struct rule_match);
};

#endif
