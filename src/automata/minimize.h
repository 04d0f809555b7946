// Hopcroft's minimisation, in O(width * n log n) time for n states.
#ifndef PDGREP_AUTOMATA_MINIMIZE_H
#define PDGREP_AUTOMATA_MINIMIZE_H

#include "automata/dfa.h"

// Frees the DFA and returns its minimal form, without unreachable states. States are numbered in
// breadth-first order from the start, so equal languages give equal tables.
struct dfa *dfa_minimize(struct dfa *dfa);

#endif
