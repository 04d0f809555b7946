// The paper's Imax,r: the most initial states that any r symbols of reverse lookahead leave.
#ifndef PDGREP_AUTOMATA_IMAX_H
#define PDGREP_AUTOMATA_IMAX_H

#include "automata/dfa.h"

#define IMAX_DEPTH 4

// Fills in imax[r] for a minimal DFA, exactly, up to a depth of at most IMAX_DEPTH. The error state
// is not counted, so imax[0] is |Q|.
void dfa_imax(const struct dfa *dfa, size_t depth, uint32_t imax[IMAX_DEPTH + 1]);

#endif
