#include "search/file_search.h"

#include "base/pipeline.h"
#include "base/system.h"

#include <unistd.h>

// A chunk should stay in the L2 cache from its read to its last pass. An odd number of pages makes
// 64 lanes an odd number of cache lines long, which spreads them over the L1 cache.
#define PAGE (4 * KIB)
#define CHUNK_SIZE (65 * PAGE)
#define SMALLEST_CHUNK_SIZE (9 * PAGE)
#define MEMORY_FOR_CHUNKS (20 * MIB)
// A stream that has outlasted its head is taken to be about this long.
#define ASSUMED_STREAM_SIZE (64 * MIB)
// Most streams are short. Whether one needs threads is asked again after each so many chunks.
#define TRIAL_CHUNKS 16
#define PIPE_PATIENCE 2

struct running_loop {
    struct file_search *file;
    const struct chunk_stages *stages;
    bool reached_end;
    // While a stream is on trial, with one worker.
    bool is_on_trial;
    double trial_started;
    double seconds_reading;
};

static double now_if_timed(const struct file_search *file) {
    return file->options->messages.shows_stats ? clock_seconds() : 0;
}

static bool claim(void *self, size_t slot) {
    struct running_loop *run = self;
    const double started = run->is_on_trial ? clock_seconds() : 0;
    const bool claimed = source_claim(run->file->source, &run->file->workers->slots[slot].chunk);
    if (run->is_on_trial) {
        run->seconds_reading += clock_seconds() - started;
    }
    return claimed;
}

// A pipe's writer needs a CPU too. While one worker mostly waits for it, more would only slow it.
static bool wants_threads(void *self) {
    struct running_loop *run = self;
    const struct source *source = run->file->source;
    if (run->is_on_trial && source->chunks_claimed % TRIAL_CHUNKS == 0) {
        const double now = clock_seconds();
        const double busy = now - run->trial_started - run->seconds_reading;
        run->is_on_trial =
            S_ISFIFO(source->status.st_mode) && !source->is_decoded &&
            busy * (double)(run->file->threads - 1) < run->seconds_reading * PIPE_PATIENCE;
        run->trial_started = now;
        run->seconds_reading = 0;
    }
    return !run->is_on_trial;
}

static void work(void *self, size_t slot, size_t worker_index) {
    const struct running_loop *run = self;
    struct worker *worker = &run->file->workers->each[worker_index];
    struct chunk *chunk = &run->file->workers->slots[slot].chunk;
    const double started = now_if_timed(run->file);
    source_load(run->file->source, chunk);
    run->stages->work(run->stages->self, slot, chunk, &worker->matcher);
    worker->bytes += chunk->text.size;
    worker->seconds += now_if_timed(run->file) - started;
}

static bool commit(void *self, size_t slot, size_t worker_index) {
    struct running_loop *run = self;
    const struct file_search *file = run->file;
    struct worker *worker = &file->workers->each[worker_index];
    const struct chunk *chunk = &file->workers->slots[slot].chunk;
    const double started = now_if_timed(file);
    const bool goes_on =
        run->stages->commit(run->stages->self, slot, chunk, &worker->matcher) == FLOW_GO_ON;
    const bool is_wanted = file_keep_up(file, chunk->offset + chunk->text.size) == FLOW_GO_ON;
    if (goes_on && chunk->error) {
        outcome_fail(file->outcome, chunk->error);
    }
    run->reached_end = goes_on && chunk->is_last && !chunk->error;
    const double seconds = now_if_timed(file) - started;
    worker->seconds += seconds;
    file->workers->commit_seconds += seconds;
    return goes_on && !chunk->is_last && is_wanted;
}

static void interrupt(void *self) {
    source_interrupt(((struct running_loop *)self)->file->source);
}

enum flow file_run(struct file_search *file, const struct chunk_stages *stages) {
    struct running_loop run = {.file = file, .stages = stages};
    if (file->threads > 1 && file->source->size == SIZE_UNKNOWN &&
        file->workers->plan->tuning.threads == 0) {
        run.is_on_trial = true;
        run.trial_started = clock_seconds();
    }
    pipeline_run(&(struct pipeline){.self = &run,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = interrupt,
                                    .wants_threads = wants_threads,
                                    .workers = file->threads,
                                    .slots_per_worker = SLOTS_PER_WORKER});
    if (file->outcome->failed) {
        return FLOW_FAIL;
    }
    return run.reached_end ? FLOW_GO_ON : FLOW_STOP;
}

enum flow file_keep_up(const struct file_search *file, uint64_t done) {
    struct sink *sink = file->results.sink;
    const struct source *source = file->source;
    if (file->options->output.flushes_lines) {
        sink_flush(sink);
    }
    if (source->size == SIZE_UNKNOWN && !S_ISREG(source->status.st_mode) &&
        file->options->selection.listing.kind == LIST_RESULTS &&
        (file->options->selection.kind == SEARCH_LINES || file->options->selection.reads_fasta)) {
        sink_keep_up(sink);
    }
    file->outcome->bytes = done;
    progress_advance(file->progress, done, source->size);
    return file->is_cancelled && atomic_load(file->is_cancelled) ? FLOW_STOP : sink_flow(sink);
}

size_t chunk_size_for(size_t requested, size_t threads) {
    if (requested > 0) {
        return MIN(requested, SOURCE_LARGEST_CHUNK);
    }
    const size_t share = (MEMORY_FOR_CHUNKS / (threads * SLOTS_PER_WORKER) / PAGE | 1) * PAGE;
    return MAX(MIN(share, CHUNK_SIZE), SMALLEST_CHUNK_SIZE);
}

void file_set_threads(struct file_search *file, size_t threads) {
    file->threads = threads > 1 && source_share(file->source) ? threads : 1;
    workers_grow(file->workers, file->threads);
    file->source->chunk_size =
        chunk_size_for(file->options->source.chunk_size, file->workers->sharers);
}

uint64_t file_expected_size(const struct file_search *file) {
    return file->source->size == SIZE_UNKNOWN ? ASSUMED_STREAM_SIZE : file->source->size;
}

size_t file_bom_size(const struct file_search *file) {
    const struct bytes bom = bytes_of(UTF8_BYTE_ORDER_MARK);
    return file->options->selection.knows_bom && bytes_start_with(file->source->head, bom)
               ? bom.size
               : 0;
}

bool file_abort(const struct file_search *file, const char *reason) {
    outcome_abort(file->outcome, reason);
    return false;
}
