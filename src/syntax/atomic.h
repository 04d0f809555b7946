// Atomic groups, said with lookaheads. Private to this layer.
#ifndef PDGREP_SYNTAX_ATOMIC_H
#define PDGREP_SYNTAX_ATOMIC_H

#include "syntax/tree.h"

// Replaces the node by one that has, from each start, only the match that Perl would try first.
// Returns false, and leaves it, if that would be too large, or if a loop in it may go round
// without taking a character.
bool atomic_rewrite(struct tree *tree, node_id *node);

#endif
