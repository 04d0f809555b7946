// One open file, as line search, membership and FASTA see it. source_search.c makes it.
#ifndef PDGREP_SEARCH_FILE_SEARCH_H
#define PDGREP_SEARCH_FILE_SEARCH_H

#include "search/chunk_loop.h"
#include "search/hints/hinted_file.h"

struct file_search {
    const struct selection_options *options;
    struct plan *plan;
    struct source *source;
    struct chunk_loop loop;
    struct results results;
    struct outcome *outcome;
    struct hinted_file hints;
};

// The results go to the sink, under the outcome's file name. What only some files have starts out
// unset: a name in front of results, a progress line, a way to cancel, and a log for hints.
void file_search_init(struct file_search *file, const struct search_options *options,
                      struct workers *workers, struct source *source, struct sink *sink,
                      struct outcome *outcome);
void file_search_free(struct file_search *file);

// In line search, the byte that ends a line.
static inline uint8_t file_terminator(const struct file_search *file) {
    return file->plan->pattern->line_terminator;
}

// The size of the byte-order mark that ^ may follow, or zero.
size_t file_bom_size(const struct file_search *file);

#endif
