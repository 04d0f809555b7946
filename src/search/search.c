// Many files are searched at two levels. The outer pipeline's task is a batch of entries: a worker
// searches the small files among them, each on its own, into memory. The commit writes that output
// in order. What a worker declined (a large file, a stream, too much output) is searched right
// then, by a workers that runs a pipeline of its own over the file's chunks.
#include "search/search.h"

#include "base/complain.h"
#include "base/pipeline.h"
#include "base/system.h"
#include "output/early_output.h"
#include "search/descriptor_budget.h"
#include "search/file.h"
#include "search/stats.h"

#include <stdlib.h>
#include <unistd.h>

// Batches start small, so that a few files still spread over the threads.
#define LARGEST_BATCH 32
#define BATCHES_PER_WORKER 4
#define MEMORY_FOR_OUTPUT (32 * MIB)
#define LEAST_MEMORY_FOR_BATCH (64 * KIB)
// A few small files are done before a thread could start.
#define SOLO_BATCHES 4

#define DIRECTORIES_PER_BATCH 2

struct item {
    struct entry entry;
    struct early_piece output;
    struct outcome outcome;
};

struct batch {
    _Alignas(CACHE_LINE) struct item items[LARGEST_BATCH];
    size_t count;
    struct early_output output;
};

struct search {
    struct file_context context;
    struct walk walk;
    atomic_bool is_cancelled;
    struct hint_log hint_log;
    // Whether workers try each file on their own. A lone one must too, if it stands in for several,
    // or else each small file would start the threads of a workers.
    bool searches_ahead;
    size_t threads;
    size_t batches_claimed;
    struct batch *batches;   // by slot
    struct workers *workers; // by worker, and last the one for files that are searched in turn

    // For whichever worker is committing.
    struct sink output;
    bool any_searched;
    bool any_selected;
    bool all_selected;
    bool any_failed;
    bool has_group;
};

static void empty_batch(struct batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        entry_free(&batch->items[i].entry);
        outcome_free(&batch->items[i].outcome);
    }
    batch->count = 0;
}

static size_t largest_batch(const struct search *search) {
    // A worker that is alone gains nothing from a batch, which would keep more directories open.
    if (search->threads == 1) {
        return 1;
    }
    // A small compressed file may be a large job.
    return search->context.options->source.decompresses ? 1 : LARGEST_BATCH;
}

// A batch ends with the first entry of another directory, so it holds DIRECTORIES_PER_BATCH open at
// most.
static bool claim(void *self, size_t slot) {
    struct search *search = self;
    struct batch *batch = &search->batches[slot];
    const size_t largest = largest_batch(search);
    const size_t wanted = MIN(search->batches_claimed / search->threads / 2 + 1, largest);
    search->batches_claimed++;
    struct entry entry;
    while (batch->count < wanted && walk_next(&search->walk, &entry)) {
        batch->items[batch->count++] = (struct item){.entry = entry};
        if (entry.directory != batch->items[0].entry.directory) {
            break;
        }
    }
    return batch->count > 0;
}

static size_t solo_batches(const struct search_options *options, const struct plan *plan) {
    return plan->tuning.threads > 0 || options->source.decompresses ? 0 : SOLO_BATCHES;
}

static void cancel(void *self) {
    atomic_store(&((struct search *)self)->is_cancelled, true);
}

static bool wants_threads(void *self) {
    const struct search *search = self;
    return search->batches_claimed > solo_batches(search->context.options, search->workers[0].plan);
}

static void work(void *self, size_t slot, size_t worker) {
    struct search *search = self;
    struct batch *batch = &search->batches[slot];
    const size_t share = MEMORY_FOR_OUTPUT / (search->threads * BATCHES_PER_WORKER);
    struct sink *sink = early_output_reset(&batch->output, MAX(share, LEAST_MEMORY_FOR_BATCH));
    for (size_t i = 0;
         i < batch->count && search->searches_ahead && !atomic_load(&search->is_cancelled); i++) {
        struct item *item = &batch->items[i];
        const bool is_searched = search_file(&search->context, &search->workers[worker],
                                             &item->entry, sink, &item->outcome, true);
        item->output = early_output_end_piece(&batch->output, is_searched);
    }
}

static void deliver(struct search *search, struct item *item) {
    const struct search_options *options = search->context.options;
    if (!early_piece_is_kept(item->output)) {
        outcome_free(&item->outcome);
        item->outcome = (struct outcome){.has_group = search->has_group};
        search_file(&search->context, &search->workers[search->threads], &item->entry,
                    &search->output, &item->outcome, false);
        return;
    }
    if (item->outcome.starts_group && search->has_group) {
        const struct results results = {.format = options->output.format,
                                        .options = &options->output.format_options,
                                        .sink = &search->output};
        results_add_group_break(&results);
    }
    early_piece_write(item->output, &search->output);
}

// Returns whether the search goes on.
static bool account_for(struct search *search, struct outcome *outcome) {
    const struct search_options *options = search->context.options;
    hint_log_give(&search->hint_log, &outcome->hints, &outcome->messages);
    if (options->output.flushes_lines || outcome->messages.count > 0) {
        outcome_flush(outcome, &search->output, search->context.progress);
    }
    progress_add_file(search->context.progress, outcome->bytes);
    search->any_searched |= !outcome->is_skipped;
    search->any_selected |= outcome->selected;
    search->all_selected &= outcome->selected || outcome->is_skipped;
    search->any_failed |= outcome->failed;
    search->has_group |= outcome->has_group;
    return !outcome->is_fatal && sink_is_open(&search->output) &&
           !(options->exits_on_match && outcome->selected);
}

static bool commit(void *self, size_t slot, size_t worker) {
    (void)worker;
    struct search *search = self;
    struct batch *batch = &search->batches[slot];
    bool goes_on = true;
    for (size_t i = 0; i < batch->count && goes_on; i++) {
        struct item *item = &batch->items[i];
        deliver(search, item);
        goes_on = account_for(search, &item->outcome);
    }
    empty_batch(batch);
    return goes_on;
}

static enum exit_status finish(struct search *search) {
    const struct search_options *options = search->context.options;
    sink_flush(&search->output);
    progress_finish(search->context.progress);
    if (options->selection.kind == SEARCH_MEMBER && options->hints.are_wanted &&
        !search->any_searched) {
        complain(options->messages.program,
                 "--member met no file or record, so nothing was checked; "
                 "look at the operands, and at --include, --exclude and -I");
    }
    const bool is_written = sink_finish(&search->output, options->messages.program);
    // Under -q, a match outweighs any error.
    if (options->exits_on_match && search->any_selected) {
        return STATUS_YES;
    }
    if (!is_written || search->any_failed) {
        return STATUS_TROUBLE;
    }
    return (options->selection.kind == SEARCH_MEMBER ? search->all_selected : search->any_selected)
               ? STATUS_YES
               : STATUS_NO;
}

// A team takes its files one at a time.
static size_t outer_threads(const struct search_options *options, const struct plan *plan,
                            const struct delegate *delegate) {
    const bool many = options->walk.directories == DIRECTORIES_RECURSE ||
                      options->walk.operand_count > MAX(solo_batches(options, plan), 1);
    return many && !delegate ? plan_threads(plan, SIZE_UNKNOWN) : 1;
}

// In a team, each rank counts as one worker. Otherwise a thread has a workers of its own for small
// files, and a place in the workers for large ones.
static void show_stats(const struct search *search, double seconds) {
    const struct workers *shared = &search->workers[search->threads];
    struct delegate *delegate = search->context.delegate;
    if (delegate) {
        delegate->print_stats(delegate, shared, seconds);
        return;
    }
    const size_t count = MAX(search->threads, shared->size);
    struct totals *totals = allocate(count, sizeof *totals);
    for (size_t i = 0; i < count; i++) {
        totals[i] = worker_totals(shared, i);
        if (i < search->threads) {
            totals_add(&totals[i], worker_totals(&search->workers[i], 0));
        }
    }
    print_stats(totals, count, seconds, shared->commit_seconds);
    free(totals);
}

static enum exit_status run(struct search *search, struct plan *plan) {
    const double started = clock_seconds();
    const size_t slots = search->threads == 1 ? 1 : search->threads * BATCHES_PER_WORKER;
    search->batches = allocate_lines(slots, sizeof(struct batch));
    search->workers = allocate(search->threads + 1, sizeof *search->workers);
    for (size_t i = 0; i <= search->threads; i++) {
        workers_init(&search->workers[i], plan, search->threads == 1 ? 1 : 2 * search->threads);
    }

    pipeline_run(&(struct pipeline){.self = search,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = cancel,
                                    .wants_threads = wants_threads,
                                    .workers = search->threads,
                                    .slots_per_worker = BATCHES_PER_WORKER});
    const enum exit_status status = finish(search);
    if (search->context.options->messages.shows_stats) {
        show_stats(search, clock_seconds() - started);
    }

    for (size_t i = 0; i < slots; i++) {
        empty_batch(&search->batches[i]);
        early_output_free(&search->batches[i].output);
    }
    for (size_t i = 0; i <= search->threads; i++) {
        workers_free(&search->workers[i]);
    }
    free(search->batches);
    free(search->workers);
    return status;
}

enum exit_status search_all(const struct search_options *options, struct plan *plan,
                            struct delegate *delegate) {
    const size_t wanted_threads = outer_threads(options, plan, delegate);
    const struct descriptor_needs needs = {
        .threads = wanted_threads,
        .recurses = options->walk.directories == DIRECTORIES_RECURSE,
        .directories_per_thread = (size_t)BATCHES_PER_WORKER * DIRECTORIES_PER_BATCH,
        .other_threads = delegate ? delegate->threads : 0};
    const struct descriptor_budget budget = budget_descriptors(needs);
    struct search search = {.context.options = options,
                            .searches_ahead = wanted_threads > 1,
                            .threads = budget.threads,
                            .output = sink_of_descriptor(STDOUT_FILENO),
                            .all_selected = true};
    struct file_context *context = &search.context;
    struct progress progress;
    context->hint_log = &search.hint_log;
    context->is_cancelled = &search.is_cancelled;
    context->output_is_file =
        fstat(STDOUT_FILENO, &context->output) == 0 && S_ISREG(context->output.st_mode);
    if (options->messages.progress != PROGRESS_NEVER) {
        progress_init(&progress, options->messages.program, options->messages.progress);
        context->progress = &progress;
        search.output.progress = context->output_is_file && progress.on_terminal ? NULL : &progress;
    }
    context->delegate = delegate;
    walk_init(&search.walk, &options->walk, budget.open_levels);
    const enum exit_status status = run(&search, plan);
    walk_free(&search.walk);
    return status;
}
