// A DFA over bytes, made ready for a kernel to run.
#ifndef PDGREP_MATCH_PREPARED_DFA_H
#define PDGREP_MATCH_PREPARED_DFA_H

#include "automata/dfa.h"
#include "kernel/kernel.h"

struct machine {
    struct dfa *dfa;
    bool *settled; // by state
    struct table table;
    const struct kernel *kernel;
    double cost; // of that kernel on this table
};

// Takes over the DFA. The kernel must be able to hold it. See kernel.h for `first_marked`.
struct machine *machine_new(struct dfa *dfa, uint32_t first_marked, const struct kernel *kernel);
void machine_free(struct machine *machine);

// The length of each lane when the kernel runs over the start of a text. Zero if it is too short.
size_t machine_lane_length(const struct machine *machine, size_t size);

#endif
