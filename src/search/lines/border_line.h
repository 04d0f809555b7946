// The line that is open at the border of the chunks committed so far.
//
// A short one is collected and matched whole. A long one is matched a piece at a time, for each
// term (see long_match.h), and its text is kept only if it may be needed. For -o and colours,
// long_line.h writes a long line as its pieces come.
#ifndef PDGREP_SEARCH_LINES_BORDER_LINE_H
#define PDGREP_SEARCH_LINES_BORDER_LINE_H

#include "search/file_search.h"
#include "search/lines/line_buffers.h"

struct border_line {
    const struct file_search *file;
    struct line_buffers *buffers;
    bool keeps_text;
    bool is_binary;
    const uint64_t *next_line; // the open line's number; NULL unless long_line.h may write it

    size_t long_piece; // one piece of this size makes a line long

    // Of the open line.
    uint64_t offset;
    uint64_t size;
    size_t bom_size;
    bool is_long;
    bool is_written; // by the buffers' `long_line`
};

// Opens a line at the first byte that the source has yet to give. `next_line` is the consumer's, or
// NULL if no lines are printed.
void border_line_init(struct border_line *border, const struct file_search *file,
                      struct line_buffers *buffers, const uint64_t *next_line);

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
// Whether the line satisfies the query, or matches if there is none. Its terminator must have been
// added.
bool border_line_matches(struct border_line *border, struct matcher *matcher);

// Under --entries, this takes the place of border_line_matches. `line` is the line as a block.
void border_line_cut(struct border_line *border, struct matcher *matcher,
                     const struct scanned_block *line, struct entry_parts *parts);

// The line so far. A long one is whole only if `keeps_text`, and not `is_written`.
struct bytes border_line_text(const struct border_line *border);

#endif
