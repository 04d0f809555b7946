// The workers that search one file together. They keep their matchers and their memory for chunks
// from one file to the next.
#ifndef PDGREP_SEARCH_WORKERS_H
#define PDGREP_SEARCH_WORKERS_H

#include "input/source.h"
#include "match/matcher.h"

// A worker is seldom more than one chunk ahead, unless its neighbour has lost its CPU.
#define SLOTS_PER_WORKER 4

struct worker {
    _Alignas(CACHE_LINE) struct matcher matcher;
    uint64_t bytes; // that it has worked on
    double seconds; // spent on that work and on commits, under --stats
};

// How much of a file a chunk accounts for.
struct chunk_share {
    size_t bytes; // that --stats counts for it
    uint64_t end; // the offset up to which the file is done, once the chunk is
};

// The place of one chunk, from its claim to its commit: see base/pipeline.h.
struct slot {
    _Alignas(CACHE_LINE) struct chunk chunk;
    struct chunk_share share;
    double claim_seconds; // under --stats, the work of making the chunk, as FASTA does
};

struct worker_options {
    size_t sharers;    // the threads, these and others, among which memory is divided
    size_t chunk_size; // that the user has requested, or zero
    bool is_timed;     // for --stats
};

struct workers {
    struct plan *plan;
    struct worker_options options;
    size_t count;
    struct worker *each;
    struct slot *slots;      // SLOTS_PER_WORKER for each worker
    double in_order_seconds; // under --stats
};

// There are no workers until workers_grow makes them.
void workers_init(struct workers *workers, struct plan *plan, struct worker_options options);
void workers_free(struct workers *workers);
// Makes sure that there are at least so many.
void workers_grow(struct workers *workers, size_t count);

// The matcher of the calling thread, for use while no other worker is running.
static inline struct matcher *workers_own_matcher(struct workers *workers) {
    workers_grow(workers, 1);
    return &workers->each[0].matcher;
}

// The size of chunks for so many threads, unless the user has requested one that is not zero.
size_t chunk_size_for(size_t requested, size_t threads);
// The most that a search may ask for instead.
size_t largest_chunk_size_for(size_t threads);

static inline size_t workers_chunk_size(const struct workers *workers) {
    return chunk_size_for(workers->options.chunk_size, workers->options.sharers);
}

#endif
