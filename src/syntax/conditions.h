// An automaton carries each lookahead along until the text decides it. Where a pattern chooses
// between lookaheads again and again, it must carry every combination. Private to this layer.
#ifndef PDGREP_SYNTAX_CONDITIONS_H
#define PDGREP_SYNTAX_CONDITIONS_H

#include "syntax/tree.h"

// Whether thousands of combinations may be open at once, by a rough estimate.
bool conditions_may_multiply(const struct tree *tree, node_id root);

#endif
