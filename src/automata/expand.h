// From a DFA over symbols to one over bytes, which is what the kernels run.
#ifndef PDGREP_AUTOMATA_EXPAND_H
#define PDGREP_AUTOMATA_EXPAND_H

#include "automata/decoder.h"
#include "automata/dfa.h"

// The minimal DFA over classes of bytes, or NULL if that is over budget.
//
// Given a repertoire, a character outside it leads to a settled state with VERDICT_UNSURE. The full
// automaton for \w{12} has thousands of states; for text in one script it has a few dozen.
struct dfa *dfa_expand(const struct dfa *symbolic, const struct alphabet *alphabet,
                       const struct repertoire *repertoire, struct budget budget);

#endif
