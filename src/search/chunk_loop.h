// The loop that every kind of search runs over a file: it cuts the file into chunks, has the
// workers read and match them side by side, and commits them in order (see base/pipeline.h).
//
// The loop also does what must happen between two chunks, whatever is being searched for: it times
// the workers, moves the output and the progress line on, and notices when to stop.
#ifndef PDGREP_SEARCH_CHUNK_LOOP_H
#define PDGREP_SEARCH_CHUNK_LOOP_H

#include "search/outcome.h"
#include "search/workers.h"

struct chunk_loop {
    struct source *source;
    struct workers *workers;
    size_t threads; // how many of the workers take part
    struct outcome *outcome;

    struct sink *sink;
    bool flushes_lines;
    bool writes_as_it_reads; // results do not wait for the end of the file
    // Each of these may be NULL.
    struct progress *progress;
    const atomic_bool *is_cancelled;
};

// What a kind of search does with a chunk. The slot tells apart the chunks that are under way.
struct chunk_stages {
    void *self;
    // Runs on any worker, with that worker's matcher, once the chunk has been read.
    void (*work)(void *self, size_t slot, struct chunk *chunk, struct matcher *matcher);
    // Runs for one chunk at a time, in the order of the file.
    enum flow (*commit)(void *self, size_t slot, const struct chunk *chunk,
                        struct matcher *matcher);

    // Optional: makes the slot's next chunk in place of the source, as FASTA does with whole
    // records. It runs on one worker at a time, and returns false if there are no more. The stages
    // keep such a chunk themselves, and the `struct chunk` that they are given is empty.
    bool (*claim)(void *self, size_t slot, struct chunk_share *share);
    bool leaves_source_alone; // `claim` reads nothing, so a stop need not interrupt the source
};

// Sets how many threads search the file, and sizes the chunks for them. A stream that cannot be
// shared gets one.
void chunk_loop_set_threads(struct chunk_loop *loop, size_t threads);

// Makes the chunks larger, up to this size, as far as the memory and the options allow.
void chunk_loop_prefer_size(const struct chunk_loop *loop, size_t size);

static inline size_t chunk_loop_slots(const struct chunk_loop *loop) {
    return loop->threads * SLOTS_PER_WORKER;
}

// Passes the chunks through the stages. Returns FLOW_GO_ON if every one was committed. An error in
// reading fails the outcome.
enum flow chunk_loop_run(const struct chunk_loop *loop, const struct chunk_stages *stages);

// Moves the output and the progress line on, now that the file is done up to an offset. Returns
// whether anyone still wants results. chunk_loop_run does this after each commit.
enum flow chunk_loop_keep_up(const struct chunk_loop *loop, uint64_t done);
// Writes the output so far, and then the messages.
void chunk_loop_flush(const struct chunk_loop *loop);

// Tells each matcher how much input it will get, so that it can plan for that from the start.
void chunk_loop_announce_size(const struct chunk_loop *loop);

#endif
