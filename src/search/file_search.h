// The search of one open file: what the kinds of job share.
#ifndef PDGREP_SEARCH_FILE_SEARCH_H
#define PDGREP_SEARCH_FILE_SEARCH_H

#include "search/hints/hinted_file.h"
#include "search/options.h"
#include "search/outcome.h"
#include "search/workers.h"

struct file_search {
    const struct search_options *options;
    struct workers *workers;
    size_t threads;
    struct source *source;
    struct results results;
    struct outcome *outcome;
    struct hinted_file hints;

    // Each of these may be NULL.
    struct progress *progress;
    const atomic_bool *is_cancelled;
};

// How a kind of job deals with a loaded chunk. See pipeline.h.
struct chunk_stages {
    void *self;
    void (*work)(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher);
    enum flow (*commit)(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher);
};

// Passes every chunk through the stages. Returns FLOW_GO_ON if it reached the end of the file
// without an error; an error is reported.
enum flow file_run(struct file_search *file, const struct chunk_stages *stages);

// For after each commit, when so much of the file is done: moves the output and the progress line
// on, and returns whether anyone still wants results.
enum flow file_keep_up(const struct file_search *file, uint64_t done);
// Sets the number of threads, hires them, and sizes the chunks for them.
void file_set_threads(struct file_search *file, size_t threads);

// In line search, the byte that ends a line.
static inline uint8_t file_terminator(const struct file_search *file) {
    return (uint8_t)file->workers->plan->pattern->options.terminator;
}

// The bytes that are still worth planning for, where the size is not known.
uint64_t file_expected_size(const struct file_search *file);
// The size of the byte-order mark that ^ may follow, or zero.
size_t file_bom_size(const struct file_search *file);

// Reports a fault that ends the whole search. Returns false.
bool file_abort(const struct file_search *file, const char *reason);

// The size of chunks for so many threads.
size_t chunk_size_for(size_t requested, size_t threads);

#endif
