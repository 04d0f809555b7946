// The line that is open at the end of the chunks committed so far.
//
// A short one is collected and matched whole. A long one is matched as a stream, from the state
// maps that the workers made of its pieces, and its text is kept only if it may be needed.
#ifndef PDGREP_SEARCH_LINES_BORDER_LINE_H
#define PDGREP_SEARCH_LINES_BORDER_LINE_H

#include "search/file_search.h"

struct seam {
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

void seam_init(struct seam *seam, const struct file_search *file);
void seam_free(struct seam *seam);

// For any worker: makes the map of a piece of a line, if it is long enough to need one.
void seam_prepare(struct seam *seam, struct matcher *matcher, struct bytes piece,
                  struct state_map *map);

// The rest are for the worker that commits.
void seam_begin(struct seam *seam, uint64_t offset);
void seam_add(struct seam *seam, struct matcher *matcher, struct bytes piece,
              const struct state_map *map);
// Whether the line is sure to match, however it goes on.
bool seam_has_matched(const struct seam *seam);
// Once its terminator has been added: whether it matches.
bool seam_matches(struct seam *seam, struct matcher *matcher);
// The line, if `keeps_text`.
struct bytes seam_text(const struct seam *seam);

#endif
