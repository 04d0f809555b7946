// Opens one entry of the walk, and runs the job on it.
#ifndef PDGREP_SEARCH_FILE_H
#define PDGREP_SEARCH_FILE_H

#include "search/delegate.h"

// What the searches of all files share. It does not change.
struct file_context {
    const struct search_options *options;
    bool output_is_file;
    struct stat output;
    // Each may be NULL. The first two are only for files that are searched in turn.
    struct delegate *delegate;
    struct progress *progress;
    struct hint_log *hint_log;
    const atomic_bool *is_cancelled;
};

// With `may_decline`, only a regular file that is small or compressed is searched, on this thread
// alone. Returns false, having done nothing, for any other.
bool search_file(const struct file_context *context, struct workers *workers,
                 const struct entry *entry, struct sink *sink, struct outcome *outcome,
                 bool may_decline);

// Searches an open file with its own workers, as many as the plan finds it worth.
void search_open_file(struct file_search *file);

#endif
