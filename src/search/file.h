// Opens one entry of the walk, and runs the job on it.
#ifndef PDGREP_SEARCH_FILE_H
#define PDGREP_SEARCH_FILE_H

#include "search/job.h"

// What the searches of all files share. It does not change.
struct file_context {
    const struct search_options *options;
    bool output_is_file;
    struct stat output;
};

// With `may_decline`, only a small regular file is searched, on this thread alone. Returns false,
// having done nothing, for any other.
bool search_file(const struct file_context *context, struct crew *crew, const struct entry *entry,
                 struct sink *sink, struct outcome *outcome, bool may_decline);

// The size of chunks for so many threads.
size_t chunk_size_for(const struct search_options *options, size_t threads);

#endif
