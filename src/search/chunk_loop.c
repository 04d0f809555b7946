#include "search/chunk_loop.h"

#include "base/pipeline.h"
#include "base/system.h"

// Most streams are short, so one worker starts alone. After each so many chunks, it asks whether
// the others are worth starting.
#define CHUNKS_PER_CHECK 16
// A pipe's writer needs a CPU too. The other workers start only once their share of the matching
// would be this many times the time spent in reading.
#define LEAST_MATCHING_PER_READING 2
// A decoder that moves from worker to worker loses its cache: gzip took 13% longer on a Zen 1. The
// other workers start only once they would save more than that.
#define LEAST_MATCHING_PER_DECODING 0.2

// On a stream, the other workers wait while the first measures whether they are worth starting. The
// times are since its last check.
struct late_start {
    bool others_wait;
    double since;
    double seconds_reading;
};

struct running_loop {
    const struct chunk_loop *loop;
    const struct chunk_stages *stages;
    struct late_start late;
    enum flow flow; // of the last commit
};

void chunk_loop_set_threads(struct chunk_loop *loop, size_t threads) {
    loop->threads = 1;
    if (threads > 1 && source_share(loop->source)) {
        loop->threads = threads;
    }
    workers_grow(loop->workers, loop->threads);
    loop->source->chunk_size = workers_chunk_size(loop->workers);
}

void chunk_loop_prefer_size(const struct chunk_loop *loop, size_t size) {
    const struct worker_options *options = &loop->workers->options;
    if (options->chunk_size == 0) {
        const size_t allowed = MIN(size, largest_chunk_size_for(options->sharers));
        loop->source->chunk_size = MAX(loop->source->chunk_size, allowed);
    }
}

static double now_if_timed(const struct chunk_loop *loop) {
    return loop->workers->options.is_timed ? clock_seconds() : 0;
}

static bool claim(void *self, size_t slot) {
    struct running_loop *run = self;
    struct slot *place = &run->loop->workers->slots[slot];
    if (run->stages->claim) {
        place->chunk = (struct chunk){.storage = place->chunk.storage};
        const double started = now_if_timed(run->loop);
        const bool is_claimed = run->stages->claim(run->stages->self, slot, &place->share);
        place->claim_seconds = now_if_timed(run->loop) - started;
        return is_claimed;
    }
    place->claim_seconds = 0; // the source's own claim at most waits for input
    const double started = run->late.others_wait ? clock_seconds() : 0;
    const bool is_claimed = source_claim(run->loop->source, &place->chunk);
    if (run->late.others_wait) {
        run->late.seconds_reading += clock_seconds() - started;
    }
    return is_claimed;
}

// Whether the other workers are worth starting on a stream, given how the first has spent its time.
static bool repays_threads(const struct chunk_loop *loop, double matching, double reading) {
    if (loop->source->is_decoded) {
        return matching >= reading * LEAST_MATCHING_PER_DECODING;
    }
    if (S_ISFIFO(loop->source->status.st_mode)) {
        return matching * (double)(loop->threads - 1) >= reading * LEAST_MATCHING_PER_READING;
    }
    return true;
}

static bool wants_threads(void *self) {
    struct running_loop *run = self;
    struct late_start *late = &run->late;
    const struct source *source = run->loop->source;
    if (late->others_wait && source->chunks_claimed % CHUNKS_PER_CHECK == 0) {
        const double now = clock_seconds();
        const double seconds_matching = now - late->since - late->seconds_reading;
        const bool waits = !repays_threads(run->loop, seconds_matching, late->seconds_reading);
        *late = (struct late_start){.others_wait = waits, .since = now};
    }
    return !late->others_wait;
}

static void work(void *self, size_t slot, size_t worker_index) {
    const struct running_loop *run = self;
    const struct chunk_loop *loop = run->loop;
    struct worker *worker = &loop->workers->each[worker_index];
    struct chunk *chunk = &loop->workers->slots[slot].chunk;
    struct chunk_share *share = &loop->workers->slots[slot].share;
    const double started = now_if_timed(loop);
    if (!run->stages->claim) {
        source_load(loop->source, chunk);
        *share = (struct chunk_share){.bytes = chunk->text.size,
                                      .end = chunk->offset + chunk->text.size};
    }
    run->stages->work(run->stages->self, slot, chunk, &worker->matcher);
    worker->bytes += share->bytes;
    worker->seconds += now_if_timed(loop) - started + loop->workers->slots[slot].claim_seconds;
}

static bool commit(void *self, size_t slot, size_t worker_index) {
    struct running_loop *run = self;
    const struct chunk_loop *loop = run->loop;
    struct worker *worker = &loop->workers->each[worker_index];
    const struct chunk *chunk = &loop->workers->slots[slot].chunk;
    const double started = now_if_timed(loop);

    enum flow flow = run->stages->commit(run->stages->self, slot, chunk, &worker->matcher);
    const enum flow output_flow = chunk_loop_keep_up(loop, loop->workers->slots[slot].share.end);
    if (flow == FLOW_GO_ON && chunk->error) {
        outcome_fail(loop->outcome, chunk->error);
        flow = FLOW_FAIL;
    } else if (flow == FLOW_GO_ON && !chunk->is_last) {
        flow = output_flow;
    }
    run->flow = flow;

    const double seconds = now_if_timed(loop) - started;
    worker->seconds += seconds;
    loop->workers->in_order_seconds += seconds + loop->workers->slots[slot].claim_seconds;
    return flow == FLOW_GO_ON && !chunk->is_last;
}

static void interrupt(void *self) {
    const struct running_loop *run = self;
    source_interrupt(run->loop->source);
}

enum flow chunk_loop_run(const struct chunk_loop *loop, const struct chunk_stages *stages) {
    struct running_loop run = {.loop = loop, .stages = stages, .flow = FLOW_GO_ON};
    const bool user_chose_threads = loop->workers->plan->tuning.threads > 0;
    // Only the source's own claim is mere waiting. Any other does work that threads can overlap.
    const bool reads_stream = loop->source->size == SIZE_UNKNOWN && !stages->claim;
    if (loop->threads > 1 && reads_stream && !user_chose_threads) {
        run.late = (struct late_start){.others_wait = true, .since = clock_seconds()};
    }
    pipeline_run(&(struct pipeline){.self = &run,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = stages->leaves_source_alone ? NULL : interrupt,
                                    .wants_threads = wants_threads,
                                    .workers = loop->threads,
                                    .slots_per_worker = SLOTS_PER_WORKER});
    return run.flow;
}

enum flow chunk_loop_keep_up(const struct chunk_loop *loop, uint64_t done) {
    const struct source *source = loop->source;
    if (loop->flushes_lines) {
        sink_flush(loop->sink);
    }
    const bool may_never_end = source->size == SIZE_UNKNOWN && !S_ISREG(source->status.st_mode);
    if (may_never_end && loop->writes_as_it_reads) {
        sink_keep_up(loop->sink);
    }
    loop->outcome->bytes = done;
    progress_advance(loop->progress, done, source->size);
    if (loop->is_cancelled && atomic_load(loop->is_cancelled)) {
        return FLOW_STOP;
    }
    return sink_flow(loop->sink);
}

void chunk_loop_flush(const struct chunk_loop *loop) {
    outcome_flush(loop->outcome, loop->sink, loop->progress);
}

void chunk_loop_announce_size(const struct chunk_loop *loop) {
    const struct source *source = loop->source;
    if (source->size == SIZE_UNKNOWN) {
        return;
    }
    const uint64_t left = MIN(source->size, source->end) - source->bytes_claimed;
    for (size_t i = 0; i < loop->threads; i++) {
        matcher_expect(&loop->workers->each[i].matcher, left / loop->threads);
    }
}
