#include "match/pattern_terms.h"

#include <stdlib.h>

void pattern_add_terms(struct pattern *pattern, const struct term *terms, size_t count) {
    struct tree *tree = &pattern->tree;
    struct u32_list roots = {0};
    for (size_t i = 0; i < count; i++) {
        const struct pattern *other = terms[i].plan->pattern;
        u32_push(&roots, tree_copy(tree, &other->tree, other->root));
        tree->tests_inner_positions |= other->tree.tests_inner_positions;
        pattern->decodes |= other->decodes;
        pattern->names_cr |= other->names_cr;
        pattern->names_escape |= other->names_escape;
    }
    nfa_free(pattern->nfa);
    alphabet_free(pattern->alphabet);
    pattern->alphabet = alphabet_new(tree, NO_TERMINATOR);

    const enum goal goal = pattern->options.goal;
    pattern->nfa = nfa_new_of_terms(pattern->alphabet);
    nfa_add_term(pattern->nfa, nfa_new(tree, pattern->root, pattern->alphabet, goal), false);
    for (size_t i = 0; i < count; i++) {
        nfa_add_term(pattern->nfa, nfa_new(tree, roots.items[i], pattern->alphabet, goal),
                     terms[i].is_negated);
    }
    free(roots.items);
}
