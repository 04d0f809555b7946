// Writes out a minimal DFA over bytes. The error state and the transitions into it are left out.
#ifndef PDGREP_AUTOMATA_EMIT_H
#define PDGREP_AUTOMATA_EMIT_H

#include "automata/dfa.h"
#include "base/bytes.h"

enum emit_format {
    EMIT_GRAIL, // what syntax/grail.c reads. Equal languages give equal text
    EMIT_DOT,   // a graph for Graphviz, with one edge for all the bytes that join two states
};

// The text may be far larger than the DFA, so it is written in pieces.
struct emit_writer {
    bool (*write)(void *self, struct bytes piece); // returns whether to go on
    void *self;
};

void emit_dfa(const struct dfa *dfa, enum emit_format format, struct emit_writer writer);

#endif
