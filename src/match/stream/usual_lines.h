// Lets --keep-going pass quickly over the good lines of a chunk that has bad ones.
//
// In most formats, nearly every line leaves the DFA in the state in which it found it. Such a line
// is usual. A line DFA that starts each line in that state finds all the others, in lanes, whatever
// came before them.
#ifndef PDGREP_MATCH_STREAM_USUAL_LINES_H
#define PDGREP_MATCH_STREAM_USUAL_LINES_H

#include "match/lines/line_dfa.h"

// Zeroed, it knows no usual line.
struct usual_lines {
    struct line_dfa *dfa; // or NULL
    uint32_t state;       // that usual lines start and end in
    size_t bytes_read;    // line by line, since the DFA was built
    struct mark_space marks;

    // Of the chunk in hand.
    bool is_scanned;
    struct u32_list other_ends; // the offsets of the newlines of the lines that are not usual
    size_t next;                // the first of those that has not been passed
};

void usual_lines_free(struct usual_lines *usual);

// Notes that a line of this size has been read on its own, and has led from a state back to it.
void usual_lines_note(struct usual_lines *usual, const struct plan *plan,
                      const struct prepared_dfa *prepared, uint32_t state, size_t size);

static inline void usual_lines_begin_chunk(struct usual_lines *usual) {
    usual->is_scanned = false;
}

// The end of the usual lines with which a span of the chunk starts. It must start a line, in this
// state. Within a chunk, each span must start after the one before.
size_t usual_lines_end(struct usual_lines *usual, uint32_t state, struct bytes chunk,
                       struct span span);

#endif
