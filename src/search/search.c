// Many files are searched at two levels.
//
// The outer pipeline's task is a batch of entries. A thread searches the small files among them
// early, each on its own, into memory. The commit writes that output in order.
//
// Any other entry (a large file, a stream, a file with too much output) is searched by the commit,
// when its turn has come. There the workers run a pipeline of their own over the file's chunks: see
// chunk_loop.h.
#include "search/search.h"

#include "base/pipeline.h"
#include "base/system.h"
#include "search/descriptor_budget.h"
#include "search/early_files.h"
#include "search/stats.h"

#include <stdlib.h>

// Batches start small, so that a few files still spread over the threads, and grow to this size.
#define LARGEST_BATCH 32
#define BATCHES_PER_THREAD 4
// A batch ends with the first entry of another directory, so it keeps at most two open.
#define DIRECTORIES_PER_BATCH 2
// For the early output of all batches together, and the least for each.
#define MEMORY_FOR_OUTPUT (32 * MIB)
#define LEAST_MEMORY_FOR_BATCH (64 * KIB)
// So many batches of small files are done before another thread could start.
#define SOLO_BATCHES 4

struct batch_item {
    struct walk_entry entry;
    bool is_searched; // early
    size_t files_end; // if so: the index after its last file, among the batch's
};

struct batch {
    _Alignas(CACHE_LINE) struct batch_item items[LARGEST_BATCH];
    size_t count;
    struct early_files files;
};

struct search {
    const struct search_options *options;
    struct plan *plan;
    struct file_setup setup;
    struct walk walk;
    atomic_bool is_cancelled;

    size_t threads; // of the outer pipeline
    // Whether small files are searched early. A lone thread does so too if it stands in for
    // several, or else each small file would start threads of its own.
    bool searches_early;
    size_t batches_claimed;
    struct batch *batches;           // by slot
    struct scratch *early_scratches; // by thread

    // For whichever thread is committing.
    struct scratch scratch;
    struct total_outcome total;
};

static void empty_batch(struct batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        walk_entry_free(&batch->items[i].entry);
    }
    batch->count = 0;
}

static size_t next_batch_size(const struct search *search) {
    // A thread that is alone gains nothing from a batch, which would keep more directories open.
    // And a small compressed file may be much work.
    if (search->threads == 1 || search->options->source.decompresses) {
        return 1;
    }
    const size_t batches_per_thread = search->batches_claimed / search->threads;
    return MIN(batches_per_thread / 2 + 1, LARGEST_BATCH);
}

static bool claim(void *self, size_t slot) {
    struct search *search = self;
    struct batch *batch = &search->batches[slot];
    const size_t wanted = next_batch_size(search);
    search->batches_claimed++;
    struct walk_entry entry;
    while (batch->count < wanted && walk_next(&search->walk, &entry)) {
        batch->items[batch->count++] = (struct batch_item){.entry = entry};
        if (entry.directory != batch->items[0].entry.directory) {
            break;
        }
    }
    return batch->count > 0;
}

static size_t solo_batches(const struct search_options *options, const struct plan *plan) {
    const bool user_chose_threads = plan->tuning.threads > 0;
    return user_chose_threads || options->source.decompresses ? 0 : SOLO_BATCHES;
}

static void cancel(void *self) {
    struct search *search = self;
    atomic_store(&search->is_cancelled, true);
}

static bool wants_threads(void *self) {
    const struct search *search = self;
    return search->batches_claimed > solo_batches(search->options, search->plan);
}

static void work(void *self, size_t slot, size_t thread) {
    struct search *search = self;
    if (!search->searches_early) {
        return;
    }
    struct batch *batch = &search->batches[slot];
    const size_t share = MEMORY_FOR_OUTPUT / (search->threads * BATCHES_PER_THREAD);
    early_files_reset(&batch->files, MAX(share, LEAST_MEMORY_FOR_BATCH));
    for (size_t i = 0; i < batch->count && !atomic_load(&search->is_cancelled); i++) {
        struct batch_item *item = &batch->items[i];
        item->is_searched = early_files_search(&batch->files, &search->setup,
                                               &search->early_scratches[thread], &item->entry);
        item->files_end = batch->files.count;
    }
}

static bool commit(void *self, size_t slot, size_t thread) {
    (void)thread;
    struct search *search = self;
    struct batch *batch = &search->batches[slot];
    enum flow flow = FLOW_GO_ON;
    for (size_t i = 0; i < batch->count && flow == FLOW_GO_ON; i++) {
        const struct batch_item *item = &batch->items[i];
        if (item->is_searched) {
            flow = early_files_pass_on(&batch->files, item->files_end, &search->total);
        } else {
            flow = search_entry(&search->setup, &search->scratch, &item->entry,
                                &search->total.receiver);
        }
    }
    empty_batch(batch);
    return flow == FLOW_GO_ON;
}

// Each scratch has counted the rules in the files that were searched with it.
static enum exit_status finish(struct search *search) {
    const size_t rule_count = search->plan->pattern->rule_count;
    uint64_t *rule_counts = allocate_zeroed(rule_count, sizeof *rule_counts);
    rule_counts_add_to(&search->scratch.lines.rule_counts, rule_counts);
    for (size_t i = 0; i < search->threads; i++) {
        rule_counts_add_to(&search->early_scratches[i].lines.rule_counts, rule_counts);
    }
    const enum exit_status status = total_outcome_finish(&search->total, rule_counts, rule_count);
    free(rule_counts);
    return status;
}

// A thread's totals are those of its early files, and those of its place among the workers.
static void show_stats(const struct search *search, double seconds) {
    const struct workers *workers = &search->scratch.workers;
    struct delegate *delegate = search->setup.delegate;
    if (delegate) {
        delegate->print_stats(delegate, workers, seconds);
        return;
    }
    const size_t count = MAX(search->threads, workers->count);
    struct totals *totals = allocate(count, sizeof *totals);
    for (size_t i = 0; i < count; i++) {
        totals[i] = worker_totals(workers, i);
        if (i < search->threads) {
            totals_add(&totals[i], worker_totals(&search->early_scratches[i].workers, 0));
        }
    }
    print_stats(totals, count, seconds, workers->in_order_seconds);
    free(totals);
}

static enum exit_status run(struct search *search) {
    const size_t threads = search->threads;
    const size_t slots = threads == 1 ? 1 : threads * BATCHES_PER_THREAD;
    // Each outer thread may be searching early while as many workers search a large file.
    const size_t sharers = threads == 1 ? 1 : 2 * threads;
    search->batches = allocate_cache_aligned(slots, sizeof(struct batch));
    search->early_scratches = allocate(threads, sizeof *search->early_scratches);
    for (size_t i = 0; i < threads; i++) {
        scratch_init(&search->early_scratches[i], search->plan, search->options, sharers);
        search->early_scratches[i].has_one_thread = true;
    }
    scratch_init(&search->scratch, search->plan, search->options, sharers);

    pipeline_run(&(struct pipeline){.self = search,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = cancel,
                                    .wants_threads = wants_threads,
                                    .workers = threads,
                                    .slots_per_worker = BATCHES_PER_THREAD});
    const enum exit_status status = finish(search);
    if (search->options->messages.shows_stats) {
        show_stats(search, clock_seconds() - search->total.started);
        print_section_stats(search->total.sections);
        print_rule_stats(search->plan, search->options->output.format_options.rule_names);
    }

    for (size_t i = 0; i < slots; i++) {
        empty_batch(&search->batches[i]);
        early_files_free(&search->batches[i].files);
    }
    for (size_t i = 0; i < threads; i++) {
        scratch_free(&search->early_scratches[i]);
    }
    scratch_free(&search->scratch);
    free(search->batches);
    free(search->early_scratches);
    return status;
}

// The threads that the outer pipeline could use. A delegate takes its files one at a time.
static size_t outer_threads(const struct search_options *options, const struct plan *plan,
                            const struct delegate *delegate) {
    const bool recurses = options->walk.directories == DIRECTORIES_RECURSE;
    const bool has_many_operands =
        options->walk.operand_count > MAX(solo_batches(options, plan), 1);
    if (delegate || !(recurses || has_many_operands)) {
        return 1;
    }
    return plan_threads(plan, SIZE_UNKNOWN);
}

enum exit_status search_all(const struct search_options *options, struct plan *plan,
                            struct delegate *delegate) {
    const struct descriptor_needs needs = {
        .threads = outer_threads(options, plan, delegate),
        .recurses = options->walk.directories == DIRECTORIES_RECURSE,
        .directories_per_thread = (size_t)BATCHES_PER_THREAD * DIRECTORIES_PER_BATCH,
        .other_threads = delegate ? delegate->threads : 0};
    const struct descriptor_budget budget = budget_descriptors(needs);
    struct search search = {.options = options,
                            .plan = plan,
                            .threads = budget.threads,
                            .searches_early = needs.threads > 1};
    search.setup = file_setup_for_stdout(options);
    total_outcome_begin(&search.total, options, search.setup.output_is_file);
    search.setup.delegate = delegate;
    search.setup.progress = search.total.progress;
    search.setup.hint_log = &search.total.hint_log;
    search.setup.is_cancelled = &search.is_cancelled;
    walk_init(&search.walk, &options->walk, budget.open_levels);
    const enum exit_status status = run(&search);
    walk_free(&search.walk);
    return status;
}
