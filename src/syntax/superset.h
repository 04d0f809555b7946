// Patterns that match more than a given one, and are easier to search for.
#ifndef PDGREP_SYNTAX_SUPERSET_H
#define PDGREP_SYNTAX_SUPERSET_H

#include "syntax/tree.h"

// A node without lookarounds that has every match of the given one.
node_id superset_of_matches(struct tree *tree, node_id root);
// A node without lookarounds that matches in every text in which the given one does. It keeps what
// is looked for just before or after a whole match, so that (?<=user=)\w+ gives user=\w+.
node_id superset_of_texts(struct tree *tree, node_id root);

#endif
