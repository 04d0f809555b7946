// All that is kept from the search of one file to that of the next, so that a tree of small files
// costs no allocation for each. It serves one file at a time.
#ifndef PDGREP_SEARCH_SCRATCH_H
#define PDGREP_SEARCH_SCRATCH_H

#include "search/lines/line_buffers.h"
#include "search/workers.h"

struct scratch {
    struct workers workers;
    struct storage head; // of the source
    struct line_buffers lines;
    struct stream *member_streams; // by term of the plan
    size_t decoding_threads;       // that may share a compressed file; asking the system takes 30
                                   // microseconds
    bool has_one_thread;           // the others are busy with other files
};

// Memory is divided among `sharers` threads: those of this scratch, and of any other.
void scratch_init(struct scratch *scratch, struct plan *plan, const struct search_options *options,
                  size_t sharers);
void scratch_free(struct scratch *scratch);

#endif
