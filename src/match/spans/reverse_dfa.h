// Marks where matches start in many lines at once, for span_finder.h.
//
// The lines are copied in reverse, and the DFA of the reversed pattern runs over the copy in lanes.
// Reversing bytes reverses characters only if each is one byte, so other lines get wrong marks.
#ifndef PDGREP_MATCH_SPANS_REVERSE_DFA_H
#define PDGREP_MATCH_SPANS_REVERSE_DFA_H

#include "match/lines/line_dfa.h"

struct reverse_dfa {

    struct line_dfa *lanes;
    struct mark_space mark_space;
    struct buffer reversed;
    struct spans pieces; // of the block, in the order of the copy
    struct u32_list marks;
};

// NULL if the DFA is over budget.
struct reverse_dfa *reverse_dfa_new(const struct plan *plan, struct budget budget);
void reverse_dfa_free(struct reverse_dfa *starts);

// Sets the bit of each offset of the block, within the spans of whole lines, where a match starts.
// That is right only for the lines in which each byte is a symbol. Without a terminator, the bit of
// the block's first offset means nothing.
void reverse_dfa_run(struct reverse_dfa *starts, struct bytes block, const struct spans *lines,
                     uint64_t *bits);

#endif
