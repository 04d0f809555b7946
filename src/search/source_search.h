// Makes a `struct file_search` of an open source, and runs the right kind of search on that.
#ifndef PDGREP_SEARCH_SOURCE_SEARCH_H
#define PDGREP_SEARCH_SOURCE_SEARCH_H

#include "search/delegate.h"
#include "search/file_receiver.h"

// A file of more chunks than this is worth threads of its own.
#define CHUNKS_IN_SMALL_FILE 8

static inline bool is_small_file(uint64_t size, size_t chunk_size) {
    return size / CHUNKS_IN_SMALL_FILE <= chunk_size;
}

// What the searches of all files share. It does not change while they run.
struct file_setup {
    const struct search_options *options;
    bool output_is_file;
    struct stat output;
    // Each of these may be NULL.
    struct delegate *delegate;
    struct progress *progress;
    struct hint_log *hint_log;
    const atomic_bool *is_cancelled;
};

// The means with which one entry of the walk is searched.
struct entry_search {
    const struct file_setup *setup;
    struct scratch *scratch;
    struct file_receiver *receiver;
};

// A setup with none of the parts that may be NULL.
struct file_setup file_setup_for_stdout(const struct search_options *options);

// Whether a file is the one that standard output goes to.
static inline bool is_output_file(const struct file_setup *setup, const struct stat *status) {
    return setup->output_is_file && status->st_dev == setup->output.st_dev &&
           status->st_ino == setup->output.st_ino;
}

// How one file is to be read, on one thread. The path is NULL for standard input.
struct source_options source_options_for(const struct search_options *options,
                                         const struct pattern *pattern, const char *path,
                                         size_t chunk_size);
// The same, with the chunks and the threads of the entry's scratch.
struct source_options source_options_in(const struct entry_search *search, const char *path);

// The outcome of a file that has yet to be searched. It borrows the name.
struct outcome outcome_for(const struct entry_search *search, struct bytes file_name);
// Adds what the source's decoders have met to the outcome.
void note_what_decoders_met(const struct source *source, struct outcome *outcome);

// Hands the outcome to the receiver, and returns its answer. If `flow` says that the receiver wants
// no more files, only frees the outcome.
enum flow end_file_unless_stopped(const struct entry_search *search, struct outcome *outcome,
                                  enum flow flow);

// Searches the source, writes its results to the receiver's sink, and completes the outcome.
void search_source(const struct entry_search *search, struct source *source, bool shows_name,
                   struct outcome *outcome);

// Searches an open file with the scratch's own workers, as many as the plan finds it worth.
void search_open_file(struct file_search *file, struct scratch *scratch);

#endif
