// The workers that search one file together, and the memory that they keep from file to file.
#ifndef PDGREP_SEARCH_WORKERS_H
#define PDGREP_SEARCH_WORKERS_H

#include "match/matcher.h"
#include "match/stream/stream.h"
#include "search/lines/line_buffers.h"
#include "search/options.h"

// A worker is seldom more than one chunk ahead, unless its neighbour has lost its CPU.
#define SLOTS_PER_WORKER 4

struct worker {
    _Alignas(CACHE_LINE) struct matcher matcher;
    uint64_t bytes; // that it has worked on
    double seconds; // spent on that and on commits, if statistics are wanted
};

// The buffers of one task of the pipeline.
struct slot {
    _Alignas(CACHE_LINE) struct chunk chunk;
};

struct workers {
    struct plan *plan;
    size_t sharers; // the threads, here and in other crews, among which memory is divided
    size_t size;
    struct worker *each;
    struct slot *slots;
    double commit_seconds; // if statistics are wanted

    // For whichever worker is committing.
    struct storage head;
    struct stream stream;
    struct line_buffers lines;
};

void workers_init(struct workers *workers, struct plan *plan, size_t sharers);
void workers_free(struct workers *workers);
// Grows the workers to at least this size.
void workers_grow(struct workers *workers, size_t size);

#endif
