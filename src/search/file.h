// Opens one entry of the walk, makes a `struct file_search` of it, and runs the right kind of
// search on that.
#ifndef PDGREP_SEARCH_FILE_H
#define PDGREP_SEARCH_FILE_H

#include "search/delegate.h"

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

// Searches an entry whose turn it is, with as many threads as it is worth.
void search_file(const struct file_setup *setup, struct scratch *scratch,
                 const struct walk_entry *entry, struct sink *sink, struct outcome *outcome);
// Searches an entry before its turn, on the calling thread alone. That suits only a regular file
// that is small or compressed. For any other entry, does nothing and returns false.
bool search_file_early(const struct file_setup *setup, struct scratch *scratch,
                       const struct walk_entry *entry, struct sink *sink, struct outcome *outcome);

// How one file is to be read. The path is NULL for standard input.
struct source_options source_options_for(const struct search_options *options,
                                         const struct pattern *pattern, const char *path,
                                         size_t chunk_size);

// Searches an open file with the scratch's own workers, as many as the plan finds it worth.
void search_open_file(struct file_search *file, struct scratch *scratch);

#endif
