// The line that is open at the end of the chunks committed so far.
//
// A short one is collected and matched whole. A long one is matched as a stream, from the state
// maps that the workers made of its pieces, and its text is kept only if it may be needed.
#ifndef PDGREP_SEARCH_LINES_BORDER_LINE_H
#define PDGREP_SEARCH_LINES_BORDER_LINE_H

#include "search/file_search.h"

struct border_line {
    const struct file_search *file;
    bool keeps_text;
    size_t long_piece; // pieces of this size make a line long
    size_t bom_size;   // of the byte-order mark that starts the open line
    uint64_t offset;
    uint64_t size;
    bool is_long;

    // Chosen by the first thread that meets a long line.
    pthread_mutex_t lock;
    bool has_chosen;
    const struct prepared_dfa *prepared;
};

void border_line_init(struct border_line *border, const struct file_search *file);
void border_line_free(struct border_line *border);

// For any worker: makes the map of a piece of a line, if it is long enough to need one.
void border_line_prepare(struct border_line *border, struct matcher *matcher, struct bytes piece,
                         struct state_map *map);

// The rest are for the worker that commits.
void border_line_begin(struct border_line *border, uint64_t offset);
void border_line_add(struct border_line *border, struct matcher *matcher, struct bytes piece,
                     const struct state_map *map);
// Whether the line is sure to match, however it goes on.
bool border_line_has_matched(const struct border_line *border);
// Once its terminator has been added: whether it matches.
bool border_line_matches(struct border_line *border, struct matcher *matcher);
// The line, if `keeps_text`.
struct bytes border_line_text(const struct border_line *border);

#endif
