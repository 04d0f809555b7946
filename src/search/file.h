// Opens one entry of the walk, and runs the job on it.
#ifndef PDGREP_SEARCH_FILE_H
#define PDGREP_SEARCH_FILE_H

#include "search/file_search.h"

// What the searches of all files share. It does not change.
struct file_context {
    const struct search_options *options;
    bool output_is_file;
    struct stat output;
    // Each may be NULL. The first two are only for files that are searched in turn.
    struct coordinator *coordinator;
    struct progress *progress;
    struct hint_log *hint_log;
    const atomic_bool *is_cancelled;
};

// With `may_decline`, only a regular file that is small or compressed is searched, on this thread
// alone. Returns false, having done nothing, for any other.
bool search_file(const struct file_context *context, struct workers *workers,
                 const struct entry *entry, struct sink *sink, struct outcome *outcome,
                 bool may_decline);

#endif
