// Writes out a minimal DFA over bytes. The error state and the transitions into it are left out.
#ifndef PDGREP_AUTOMATA_EMIT_H
#define PDGREP_AUTOMATA_EMIT_H

#include "automata/dfa.h"

#include <stdio.h>

// In the format that syntax/grail.c reads. Equal languages give equal text.
void emit_grail(const struct dfa *dfa, FILE *out);
// As a graph for Graphviz, with one edge for all the bytes that join two states.
void emit_dot(const struct dfa *dfa, FILE *out);

#endif
