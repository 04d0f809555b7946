// Marks where matches start in many lines at once, for span_finder.h.
//
// The lines are copied in reverse, and the DFA of the reversed pattern runs over the copy in lanes.
// Reversing bytes reverses characters only if each is one byte, so other text is declined.
#ifndef PDGREP_MATCH_SPANS_REVERSE_DFA_H
#define PDGREP_MATCH_SPANS_REVERSE_DFA_H

#include "match/lines/line_dfa.h"

struct start_machine {
    const struct alphabet *alphabet;
    struct line_machine *lanes;
    struct buffer reversed;
    struct spans pieces; // of the block, in the order of the copy
    struct u32_list marks;
};

// NULL if the DFA is over budget.
struct start_machine *start_machine_new(const struct plan *plan, struct budget budget);
void start_machine_free(struct start_machine *starts);

// Sets the bit of each offset of the block, within the runs of whole lines, where a match starts.
// Returns false if it declines.
bool start_machine_run(struct start_machine *starts, struct block block, const struct spans *runs,
                       uint64_t *bits);

#endif
