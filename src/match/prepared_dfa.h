// A DFA over bytes, made ready for a kernel to run.
#ifndef PDGREP_MATCH_PREPARED_DFA_H
#define PDGREP_MATCH_PREPARED_DFA_H

#include "automata/dfa.h"
#include "match/costs.h"

#define MOST_LINE_STARTS 4

struct prepared_dfa {
    struct dfa *dfa;
    bool *settled; // by state: no byte leads out of it
    struct table table;
    const struct kernel *kernel;
    double cost;        // a byte, of the kernel's lanes on this table
    double cost_of_all; // a byte, of the kernel's run from all states
    // Where a line may start: the start state, and the first few others that a newline leads to.
    // There are none unless the DFA has an error state, which a wrong guess could end in.
    uint32_t line_starts[MOST_LINE_STARTS];
    size_t line_start_count;
};

// Takes over the DFA. The kernel must be able to hold it. See kernel.h for `first_marked`.
struct prepared_dfa *prepared_dfa_new(struct dfa *dfa, uint32_t first_marked,
                                      const struct priced_kernel *priced);
void prepared_dfa_free(struct prepared_dfa *prepared);

// Whether no text leads from the state to one that accepts.
static inline bool prepared_dfa_has_failed(const struct prepared_dfa *prepared, uint32_t state) {
    return prepared->settled[state] && prepared->dfa->verdicts[state] != VERDICT_ACCEPT;
}

// The length of each lane when the kernel runs over the start of a text. Zero if it is too short.
size_t prepared_dfa_lane_length(const struct prepared_dfa *prepared, size_t size);

#endif
