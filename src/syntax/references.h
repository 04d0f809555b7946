// Supersets of a pattern with back-references, which an automaton can match.
//
// A reference matches what its group has, and so at least starts as the group did. Sort the
// characters into a few buckets, and an automaton can remember those of the group's first
// characters:
//
//     \b(\w+) \1\b    is within    \b(?:[a-m]\w* [a-m]\w*|[n-z]\w* [n-z]\w*|...)\b
#ifndef PDGREP_SYNTAX_REFERENCES_H
#define PDGREP_SYNTAX_REFERENCES_H

#include "syntax/options.h"
#include "syntax/tree.h"

// How much of the groups is remembered.
struct recall {
    uint32_t buckets;
    uint32_t characters; // over all groups
};

// A node without groups and lookarounds, from one that was parsed `with_groups`. Leaves in `recall`
// the characters that it has found a use for.
node_id references_superset(struct tree *tree, node_id root, enum dialect dialect,
                            struct recall *recall);

#endif
