// What a pattern can and cannot match, as far as its tree plainly shows. In doubt, the answer is
// no.
#ifndef PDGREP_SYNTAX_TREE_FACTS_H
#define PDGREP_SYNTAX_TREE_FACTS_H

#include "syntax/tree.h"

// Whether every text has an empty match, at its start or at its end.
bool tree_matches_everything(const struct tree *tree, node_id root);
// Whether every match has a character that is not an ASCII letter.
bool tree_needs_non_letter(const struct tree *tree, node_id root);

// Whether a match may have the character. Here the answer in doubt is yes.
bool tree_may_take(const struct tree *tree, node_id root, uint32_t code);
// Whether an empty match may depend on assertions or lookarounds that hold between two ordinary
// characters, as with (?<!a). Here the answer in doubt is yes.
bool tree_tests_inner_positions(const struct tree *tree, node_id root);

// The most characters that lookarounds read on each side of a match, or UNBOUNDED.
struct reach {
    uint32_t behind;
    uint32_t ahead;
    bool turns; // a lookbehind has a lookahead in it
};

struct reach tree_reach(const struct tree *tree, node_id root);

// The characters in every match, or UNBOUNDED if they may differ in number.
uint32_t tree_fixed_length(const struct tree *tree, node_id id);

// Whether no node of the tree takes a newline, or tells one from the edge of the text.
bool tree_keeps_within_lines(const struct tree *tree);

#endif
