// Finds the matching lines of a block by running a DFA over it in lanes.
//
// A terminator leads back to the start, by way of a marked copy of it if the line matched, so a
// kernel runs straight through. Each lane guesses that it starts at the start of a line. The guess
// can only spoil the lane's first line, which is checked afterwards against the true state.
//
// A line DFA never changes, so threads may share it.
#ifndef PDGREP_MATCH_LINES_LINE_DFA_H
#define PDGREP_MATCH_LINES_LINE_DFA_H

#include "match/lines/block.h"
#include "match/plan.h"

struct line_dfa {
    struct prepared_dfa *prepared;
    const struct scans *scans;
    int terminator;        // a reverse DFA may have NO_TERMINATOR
    uint32_t first_unsure; // of the marked states
    bool *decided;         // by state: only the terminator leads out
};

// One thread's room for the marks of a run. Zeroed, it is empty; free `marks` to release it.
struct mark_space {
    uint8_t *marks;
    size_t size;
};

// Makes room for so many bytes of marks, all clear.
void mark_space_reserve(struct mark_space *space, size_t size);

// Takes over a DFA from plan_build_dfa. Its marks are the ends of matching lines, and of unsure
// ones.
struct line_dfa *line_dfa_new(struct dfa *dfa, const struct plan *plan);
// As line_dfa_new, for a pattern that has no terminator. A line matches if its newline leads to a
// state that accepts.
struct line_dfa *line_dfa_of_newlines(struct dfa *dfa, const struct plan *plan);
// Takes over a DFA whose states from `first_marked` on are marked, and which starts afresh after
// each terminator. Its marks are the bytes that lead to those states, anywhere in a line.
struct line_dfa *line_dfa_of_marks(struct dfa *dfa, uint32_t first_marked, const struct plan *plan);
void line_dfa_free(struct line_dfa *lines);

// Adds the offset of each mark from `from` on to the list, given the state there. Returns the state
// at the end of the text.
uint32_t line_dfa_run(const struct line_dfa *lines, struct mark_space *space, uint32_t state,
                      struct bytes text, size_t from, struct u32_list *line_ends);

static inline uint32_t line_dfa_start(const struct line_dfa *lines) {
    return lines->prepared->dfa->start;
}

#endif
