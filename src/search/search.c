// Many files are searched at two levels.
//
// The outer pipeline's task is a batch of entries. A thread searches the small files among them
// early, each on its own, into memory. The commit writes that output in order.
//
// Any other entry (a large file, a stream, a file with too much output) is searched by the commit,
// when its turn has come. There the workers run a pipeline of their own over the file's chunks: see
// chunk_loop.h.
#include "search/search.h"

#include "base/complain.h"
#include "base/pipeline.h"
#include "base/system.h"
#include "output/early_output.h"
#include "search/descriptor_budget.h"
#include "search/file.h"
#include "search/listing.h"
#include "search/stats.h"

#include <stdlib.h>
#include <unistd.h>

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
    struct early_piece output;
    struct outcome outcome;
};

struct batch {
    _Alignas(CACHE_LINE) struct batch_item items[LARGEST_BATCH];
    size_t count;
    struct early_output output;
};

struct search {
    const struct search_options *options;
    struct plan *plan;
    struct file_setup setup;
    struct walk walk;
    atomic_bool is_cancelled;
    struct hint_log hint_log;

    size_t threads; // of the outer pipeline
    // Whether small files are searched early. A lone thread does so too if it stands in for
    // several, or else each small file would start threads of its own.
    bool searches_early;
    size_t batches_claimed;
    struct batch *batches;           // by slot
    struct scratch *early_scratches; // by thread

    // For whichever thread is committing.
    struct scratch scratch;
    struct sink output;
    struct search_counts counts;
    uint64_t sections;
    bool any_searched;
    bool any_selected;
    bool all_selected;
    bool any_failed;
    bool is_fatal;
    bool has_group;
};

static void empty_batch(struct batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        walk_entry_free(&batch->items[i].entry);
        outcome_free(&batch->items[i].outcome);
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
    struct sink *sink = early_output_reset(&batch->output, MAX(share, LEAST_MEMORY_FOR_BATCH));
    for (size_t i = 0; i < batch->count && !atomic_load(&search->is_cancelled); i++) {
        struct batch_item *item = &batch->items[i];
        const bool is_searched = search_file_early(&search->setup, &search->early_scratches[thread],
                                                   &item->entry, sink, &item->outcome);
        item->output = early_output_end_piece(&batch->output, is_searched);
    }
}

static struct results results_between_files(struct search *search) {
    const struct output_options *output = &search->options->output;
    return (struct results){
        .format = output->format, .options = &output->format_options, .sink = &search->output};
}

// Writes the item's early output, or else searches its entry now.
static void write_or_search(struct search *search, struct batch_item *item) {
    if (!early_piece_is_kept(item->output)) {
        outcome_free(&item->outcome);
        item->outcome = (struct outcome){.follows_group = search->has_group};
        search_file(&search->setup, &search->scratch, &item->entry, &search->output,
                    &item->outcome);
        return;
    }
    if (item->outcome.starts_group && search->has_group) {
        const struct results results = results_between_files(search);
        results_add_group_break(&results);
    }
    early_piece_write(item->output, &search->output);
}

// Writes a file's messages, and adds its outcome to the whole search's.
static enum flow add_outcome(struct search *search, struct outcome *outcome) {
    const struct search_options *options = search->options;
    hint_log_give(&search->hint_log, &outcome->hints, &outcome->messages);
    if (options->output.flushes_lines || outcome->messages.count > 0) {
        outcome_flush(outcome, &search->output, search->setup.progress);
    }
    progress_add_file(search->setup.progress, outcome->bytes);
    search_counts_add(&search->counts, &outcome->counts);
    search->sections += outcome->sections;
    search->any_searched |= !outcome->is_skipped;
    search->any_selected |= outcome->selected;
    search->all_selected &= outcome->selected || outcome->is_skipped;
    search->any_failed |= outcome->failed;
    search->is_fatal |= outcome->is_fatal;
    search->has_group |= outcome->has_group;
    if (outcome->is_fatal) {
        return FLOW_FAIL;
    }
    if (options->exits_on_match && outcome->selected) {
        return FLOW_STOP;
    }
    return sink_flow(&search->output);
}

static bool commit(void *self, size_t slot, size_t thread) {
    (void)thread;
    struct search *search = self;
    struct batch *batch = &search->batches[slot];
    enum flow flow = FLOW_GO_ON;
    for (size_t i = 0; i < batch->count && flow == FLOW_GO_ON; i++) {
        write_or_search(search, &batch->items[i]);
        flow = add_outcome(search, &batch->items[i].outcome);
    }
    empty_batch(batch);
    return flow == FLOW_GO_ON;
}

// Each scratch has counted the files that were searched with it.
static void list_rule_counts(struct search *search) {
    const struct results results = results_between_files(search);
    for (uint32_t rule = 0; rule < search->plan->pattern->rule_count; rule++) {
        uint64_t count = rule_counts_get(&search->scratch.lines.rule_counts, rule);
        for (size_t i = 0; i < search->threads; i++) {
            count += rule_counts_get(&search->early_scratches[i].lines.rule_counts, rule);
        }
        results_add_rule_count(&results, rule, count);
    }
}

static bool frames_run(const struct search_options *options) {
    return options->output.format->run_begin && lists_results(&options->selection);
}

// Prints what follows the results of the last file.
static void end_output(struct search *search, double started) {
    const struct search_options *options = search->options;
    const struct results results = results_between_files(search);
    if (options->selection.listing.kind == LIST_RULE_COUNTS && !search->is_fatal) {
        list_rule_counts(search);
    }
    if (results.format->summary && prints_lines(&options->selection) && !search->is_fatal) {
        results.format->summary(&results, &search->counts, clock_seconds() - started);
    }
    if (frames_run(options)) {
        results.format->run_end(&results, search->any_failed);
    }
}

// Closes the output, and works out the exit status.
static enum exit_status finish(struct search *search, double started) {
    const struct search_options *options = search->options;
    const bool is_membership = options->selection.kind == SEARCH_MEMBER;
    end_output(search, started);
    sink_flush(&search->output);
    progress_finish(search->setup.progress);
    if ((is_membership || options->forbids) && options->hints.are_wanted && !search->any_searched) {
        complain(options->messages.program,
                 "%s met no file or record, so nothing was checked; "
                 "look at the operands, and at --include, --exclude and -I",
                 is_membership ? "--member" : "--forbid");
    }
    const bool is_written = sink_finish(&search->output, options->messages.program);
    // Under -q, a match outweighs any error.
    if (options->exits_on_match && search->any_selected) {
        return STATUS_YES;
    }
    if (!is_written || search->any_failed) {
        return STATUS_TROUBLE;
    }
    const bool is_yes =
        is_membership ? search->all_selected : search->any_selected != options->forbids;
    return is_yes ? STATUS_YES : STATUS_NO;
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
    const double started = clock_seconds();
    const size_t threads = search->threads;
    const size_t slots = threads == 1 ? 1 : threads * BATCHES_PER_THREAD;
    // Each outer thread may be searching early while as many workers search a large file.
    const size_t sharers = threads == 1 ? 1 : 2 * threads;
    search->batches = allocate_cache_aligned(slots, sizeof(struct batch));
    search->early_scratches = allocate(threads, sizeof *search->early_scratches);
    for (size_t i = 0; i < threads; i++) {
        scratch_init(&search->early_scratches[i], search->plan, search->options, sharers);
    }
    scratch_init(&search->scratch, search->plan, search->options, sharers);
    if (frames_run(search->options)) {
        const struct results results = results_between_files(search);
        results.format->run_begin(&results);
    }

    pipeline_run(&(struct pipeline){.self = search,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = cancel,
                                    .wants_threads = wants_threads,
                                    .workers = threads,
                                    .slots_per_worker = BATCHES_PER_THREAD});
    const enum exit_status status = finish(search, started);
    if (search->options->messages.shows_stats) {
        show_stats(search, clock_seconds() - started);
        print_section_stats(search->sections);
        print_rule_stats(search->plan, search->options->output.format_options.rule_names);
    }

    for (size_t i = 0; i < slots; i++) {
        empty_batch(&search->batches[i]);
        early_output_free(&search->batches[i].output);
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
                            .searches_early = needs.threads > 1,
                            .output = sink_of_descriptor(STDOUT_FILENO),
                            .all_selected = true};
    search.output.outlasts_reader = options->forbids || tests_whole_files(&options->selection);
    struct file_setup *setup = &search.setup;
    *setup = (struct file_setup){.options = options,
                                 .delegate = delegate,
                                 .hint_log = &search.hint_log,
                                 .is_cancelled = &search.is_cancelled};
    if (fstat(STDOUT_FILENO, &setup->output) == 0) {
        setup->output_is_file = S_ISREG(setup->output.st_mode);
    }
    struct progress progress;
    if (options->messages.progress != PROGRESS_NEVER) {
        progress_init(&progress, options->messages.program, options->messages.progress);
        setup->progress = &progress;
        const bool output_is_elsewhere = setup->output_is_file && progress.on_terminal;
        search.output.progress = output_is_elsewhere ? NULL : &progress;
    }
    walk_init(&search.walk, &options->walk, budget.open_levels);
    const enum exit_status status = run(&search);
    walk_free(&search.walk);
    return status;
}
