// The line that is open at the border of the chunks committed so far.
//
// A short one is collected and matched whole. A long one is matched as a stream, from the state
// maps that the workers made of its pieces, and its text is kept only if it may be needed. A rule
// set has no stream, and searches the pieces themselves: see rule_search.h. For -o and colours,
// long_line.h writes a long line as its pieces come.
#ifndef PDGREP_SEARCH_LINES_BORDER_LINE_H
#define PDGREP_SEARCH_LINES_BORDER_LINE_H

#include "search/file_search.h"
#include "search/lines/line_buffers.h"
#include "search/rule_search.h"

#include <stdatomic.h>

struct border_line {
    const struct file_search *file;
    struct line_buffers *buffers;
    bool keeps_text;
    bool is_binary;
    const uint64_t *next_line;    // the open line's number; NULL unless long_line.h may write it
    const struct rule_set *rules; // if a long line is matched by those, and not as a stream
    size_t long_piece;            // one piece of this size makes a line long

    // Of the open line.
    struct rule_search rule_search; // of a long line
    atomic_bool has_match; // a rule or a span has been found in that line. Any worker may read it
    uint64_t offset;
    uint64_t size;
    size_t bom_size;
    bool is_long;
    bool is_written; // by the buffers' `long_line`

    // The DFA for long lines, which the first worker that meets one asks the plan for.
    pthread_mutex_t lock;
    bool has_asked;
    const struct prepared_dfa *prepared;
};

// Opens a line at the first byte that the source has yet to give. `next_line` is the consumer's, or
// NULL if no lines are printed.
void border_line_init(struct border_line *border, const struct file_search *file,
                      struct line_buffers *buffers, const uint64_t *next_line);
void border_line_free(struct border_line *border);

// Works on a piece of a line, if it is long enough to need that. Any worker may call this
// function. The others are for the worker that commits.
void border_line_prepare(struct border_line *border, struct matcher *matcher, struct bytes piece,
                         struct prepared_piece *prepared);

// Says that no more lines will be printed.
void border_line_turn_binary(struct border_line *border);
// Opens the next line, at an offset in the file.
void border_line_begin(struct border_line *border, uint64_t offset);
// Adds a piece to the open line. `prepared` may be NULL.
void border_line_add(struct border_line *border, struct matcher *matcher, struct bytes piece,
                     const struct prepared_piece *prepared);
// Whether the open line is sure to match, however it goes on.
bool border_line_has_matched(const struct border_line *border);
// Whether the line matches. Its terminator must have been added.
bool border_line_matches(struct border_line *border, struct matcher *matcher);
// The line so far. A long one is whole only if `keeps_text`, and not `is_written`.
struct bytes border_line_text(const struct border_line *border);

#endif
