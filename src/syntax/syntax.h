// Parses patterns in any dialect into one tree.
#ifndef PDGREP_SYNTAX_SYNTAX_H
#define PDGREP_SYNTAX_SYNTAX_H

#include "syntax/options.h"
#include "syntax/report.h"
#include "syntax/tree.h"

struct pattern_list {
    const struct bytes *items;
    size_t count;
};

// Parses the union of the patterns. The root that it returns means nothing if report->error is set.
// Patterns in UTF-8 may be parsed into a tree of ENCODING_BYTES, unless they look at words.
node_id syntax_parse(struct tree *tree, struct pattern_list patterns,
                     const struct syntax_options *options, struct syntax_report *report);

// Whether a backslash stands anywhere before a character of this range, whatever it means there.
bool syntax_may_have_escape(struct bytes pattern, uint8_t first, uint8_t last);

#endif
