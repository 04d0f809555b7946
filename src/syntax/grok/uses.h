// Follows every %{NAME} of a dictionary, and measures what each definition would expand to.
//
// Each definition is visited once, and nothing is written. So a dictionary that would grow without
// end is refused in time and memory that are linear in its own size.
#ifndef PDGREP_SYNTAX_GROK_USES_H
#define PDGREP_SYNTAX_GROK_USES_H

#include "syntax/grok/pieces.h"

// How deep definitions may nest. Each is a group, and PCRE2 lets 250 of those nest.
#define GROK_MOST_DEPTH 200
// By how many MiB one expansion may be longer than all definitions together.
#define GROK_MOST_GROWTH_MIB 1

// What is known of a definition, with all those that it uses.
struct summary {
    struct span pieces;  // the indexes of its own pieces
    size_t size;         // of its pattern, and of the expansion of each use
    unsigned depth;      // 1 if it uses no definition. Zero until it has been measured
    bool has_references; // something in its expansion refers to a group
    bool is_plain;       // it has no use and no named group, so it is a regex as it stands
    bool is_being_measured;
};

struct uses {
    const struct dictionary *dictionary;
    enum dialect dialect;
    struct pieces pieces;      // of all definitions
    struct summary *summaries; // by a definition's index
    size_t total_size;         // of all patterns, as they were written
};

// The dictionary must not change afterwards. Returns false, and fills in the error, if any of its
// definitions is wrong, is part of a cycle or passes a limit. Call uses_free in either case.
bool uses_follow(struct uses *uses, const struct dictionary *dictionary, enum dialect dialect,
                 struct grok_error *error);
void uses_free(struct uses *uses);

#endif
