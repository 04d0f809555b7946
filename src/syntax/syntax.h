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

// Patterns that have been parsed into one tree.
struct parsed_list {
    struct u32_list roots; // by pattern
    node_id before;        // what -w or -x puts before each, or NODE_EMPTY
    node_id after;
};

// Parses each pattern. The nodes mean nothing if report->error is set. The caller frees the roots.
struct parsed_list syntax_parse_list(struct tree *tree, struct pattern_list patterns,
                                     const struct syntax_options *options,
                                     struct syntax_report *report);
// The union of some nodes of the list's tree, with what -w or -x adds to it.
node_id syntax_union(struct tree *tree, const struct parsed_list *list, struct u32_view nodes);

// Parses the union of the patterns. The root that it returns means nothing if report->error is set.
// Patterns in UTF-8 may be parsed into a tree of ENCODING_BYTES, unless they look at words.
node_id syntax_parse(struct tree *tree, struct pattern_list patterns,
                     const struct syntax_options *options, struct syntax_report *report);

// Whether a pattern with these traits must be matched byte by byte. GNU grep finds $'\xc3' inside
// an accented letter, but where words begin and end cannot be told that way.
bool syntax_needs_bytes(unsigned traits, const struct syntax_options *options);

// Whether a backslash stands anywhere before a character of this range, whatever it means there.
bool syntax_may_have_escape(struct bytes pattern, uint8_t first, uint8_t last);

#endif
