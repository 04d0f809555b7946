// Spells a set of characters as the bytes of their UTF-8, for a pattern that has to be matched byte
// by byte. Private to this layer.
#ifndef PDGREP_SYNTAX_SPELLING_H
#define PDGREP_SYNTAX_SPELLING_H

#include "syntax/tree.h"

// Like tree_set, for a tree whose encoding is ENCODING_BYTES.
node_id spell_set(struct tree *tree, struct u32_list *set);

#endif
