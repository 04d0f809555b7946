#include "search/ranks/dealing/batch_workers.h"

#include "base/message.h"
#include "base/system.h"
#include "base/thread.h"
#include "search/descriptor_budget.h"
#include "search/file.h"
#include "search/stats.h"

#include <errno.h>
#include <inttypes.h>

struct batch_worker {
    struct file_receiver receiver;
    struct batch_workers *all;
    struct thread thread;
    struct scratch scratch;
    struct hint_log hint_log; // the dealer's, as it was when the batch was dealt
    struct file_setup setup;
    struct sink sink;
    struct report_header header; // of the batch in hand
    struct buffer report;        // that is being filled
    bool wants_more;             // files of the batch
};

struct batch_workers {
    size_t rank;
    struct mailbox mailbox;
    struct batch_worker *each;
    size_t count;
    // A file that is worth several threads gets them, unless another file has them. To wait for
    // that one could be to wait for a later turn.
    struct scratch shared_scratch;
    atomic_flag is_shared_scratch_taken;
};

// Returns false if reports are no longer wanted.
static bool send_report(struct batch_worker *worker, enum report_kind kind) {
    worker->header.kind = kind;
    memcpy(worker->report.items, &worker->header, sizeof worker->header);
    const struct buffer report = worker->report;
    worker->report = report_new(worker->header);
    return mailbox_add_report(&worker->all->mailbox, worker->header.batch, report);
}

static bool send_report_if_full(struct batch_worker *worker) {
    if (worker->report.count < REPORT_SIZE) {
        return true;
    }
    return send_report(worker, REPORT_PART);
}

static void begin_piece(struct batch_worker *worker, enum report_piece piece) {
    MESSAGE_ADD(&worker->report, piece);
}

static int take_output(void *self, struct bytes text) {
    struct batch_worker *worker = self;
    while (text.size > 0) {
        const size_t size = MIN(text.size, REPORT_SIZE);
        begin_piece(worker, PIECE_OF_OUTPUT);
        message_add_text(&worker->report, bytes_slice(text, 0, size));
        text = bytes_from(text, size);
        if (!send_report_if_full(worker)) {
            return ECANCELED;
        }
    }
    return 0;
}

static enum flow end_file(struct file_receiver *receiver, struct outcome *outcome) {
    struct batch_worker *worker = (struct batch_worker *)receiver;
    sink_flush(&worker->sink);
    begin_piece(worker, PIECE_WITH_OUTCOME);
    outcome_pack(outcome, &worker->report);
    const bool is_wanted = send_report_if_full(worker);
    const enum flow flow = is_wanted ? outcome_flow(outcome, worker->setup.options) : FLOW_STOP;
    outcome_free(outcome);
    worker->wants_more = flow == FLOW_GO_ON;
    return flow;
}

// Fails the outcome unless this rank sees the file that the dealer has seen. A log may have grown.
static void compare_with_dealer(const struct walk_entry *entry, uint64_t size,
                                struct outcome *outcome) {
    struct stat status;
    if (!walk_entry_stat(entry, &status)) {
        outcome_fail(outcome, strerror(errno));
    } else if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size < size) {
        outcome->failed = true;
        outcome_warn(outcome, "it has %" PRIu64 " bytes here, and %" PRIu64 " on rank 0",
                     (uint64_t)status.st_size, size);
    }
}

// Returns false, after a report of the error, if the rank has no such file as the dealer has.
static bool sees_file(struct batch_worker *worker, const struct walk_entry *entry, uint64_t size) {
    if (worker->all->rank == COORDINATOR) {
        return true;
    }
    struct buffer name = {0};
    buffer_printf(&name, "%s (rank %zu)", entry->path, worker->all->rank);
    struct outcome outcome = {.options = &worker->setup.options->messages,
                              .file_name = buffer_bytes(&name)};
    compare_with_dealer(entry, size, &outcome);
    const bool sees_it = !outcome.failed;
    if (!sees_it) {
        end_file(&worker->receiver, &outcome);
    }
    free(name.items);
    return sees_it;
}

static void search_dealt_file(struct batch_worker *worker, const struct walk_entry *entry) {
    struct batch_workers *all = worker->all;
    if (search_entry_early(&worker->setup, &worker->scratch, entry, &worker->receiver)) {
        return;
    }
    if (atomic_flag_test_and_set(&all->is_shared_scratch_taken)) {
        search_entry(&worker->setup, &worker->scratch, entry, &worker->receiver);
        return;
    }
    search_entry(&worker->setup, &all->shared_scratch, entry, &worker->receiver);
    atomic_flag_clear(&all->is_shared_scratch_taken);
}

static void search_batch(struct batch_worker *worker, struct bytes batch) {
    struct deal_header header;
    MESSAGE_TAKE(&batch, header);
    atomic_store(&worker->hint_log.causes, header.hint_causes);
    atomic_store(&worker->hint_log.bytes_tried, header.hint_bytes_tried);
    worker->header.batch = header.batch;
    worker->wants_more = true;
    while (batch.size > 0 && worker->wants_more && !atomic_load(worker->setup.is_cancelled)) {
        struct dealt_file file;
        MESSAGE_TAKE(&batch, file);
        const char *path = message_take_string(&batch);
        const struct walk_entry entry = {.kind = WALK_REGULAR,
                                         .path = (char *)path,
                                         .name = path,
                                         .is_below_operand = file.is_below_operand,
                                         .follows_links = file.follows_links,
                                         .only_if_archive = file.only_if_archive};
        if (sees_file(worker, &entry, file.size)) {
            search_dealt_file(worker, &entry);
        }
    }
    send_report(worker, REPORT_LAST);
}

static void search_batches(void *argument) {
    struct batch_worker *worker = argument;
    for (struct buffer batch; mailbox_take_batch(&worker->all->mailbox, &batch);) {
        search_batch(worker, buffer_bytes(&batch));
        free(batch.items);
    }
}

static void init_worker(struct batch_worker *worker, struct batch_workers *all,
                        const struct search_options *options) {
    const struct workers *shared = &all->shared_scratch.workers;
    *worker =
        (struct batch_worker){.receiver = {.sink = &worker->sink, .end_file = end_file},
                              .all = all,
                              .setup = {.options = options,
                                        .hint_log = &worker->hint_log,
                                        .is_cancelled = &all->mailbox.is_closed},
                              .sink = sink_of_function((struct sink_function){take_output, worker}),
                              .header.rank = all->rank};
    worker->report = report_new(worker->header);
    scratch_init(&worker->scratch, shared->plan, options, shared->options.sharers);
    worker->scratch.has_one_thread = true;
}

static void free_worker(struct batch_worker *worker) {
    scratch_free(&worker->scratch);
    free(worker->sink.buffer.items);
    free(worker->report.items);
}

struct batch_workers *batch_workers_start(const struct transport *transport,
                                          const struct search_options *options, struct plan *plan,
                                          struct buffer *ready) {
    const struct descriptor_needs needs = {.threads = plan_threads(plan, SIZE_UNKNOWN)};
    const size_t threads = budget_descriptors(needs).threads;
    struct batch_workers *all = NEW(struct batch_workers);
    all->rank = transport->rank;
    all->each = allocate(threads, sizeof *all->each);
    atomic_flag_clear(&all->is_shared_scratch_taken);
    mailbox_init(&all->mailbox, share_of_reports(transport->size));
    scratch_init(&all->shared_scratch, plan, options, threads == 1 ? 1 : 2 * threads);
    for (; all->count < threads; all->count++) {
        struct batch_worker *worker = &all->each[all->count];
        init_worker(worker, all, options);
        if (!thread_start(&worker->thread, all->count + 1, search_batches, worker)) {
            free_worker(worker);
            break;
        }
    }
    *ready = report_new((struct report_header){.kind = REPORT_READY, .rank = all->rank});
    MESSAGE_ADD(ready, all->count);
    return all;
}

struct mailbox *batch_workers_mailbox(struct batch_workers *workers) {
    return &workers->mailbox;
}

struct buffer batch_workers_finish(struct batch_workers *workers) {
    for (size_t i = 0; i < workers->count; i++) {
        thread_join(&workers->each[i].thread);
    }
    const size_t rule_count = workers->shared_scratch.workers.plan->pattern->rule_count;
    uint64_t *rule_counts = allocate_zeroed(rule_count, sizeof *rule_counts);
    rule_counts_add_to(&workers->shared_scratch.lines.rule_counts, rule_counts);
    struct totals totals = workers_totals(&workers->shared_scratch.workers);
    double longest = 0;
    const double shared_seconds = totals.seconds;
    for (size_t i = 0; i < workers->count; i++) {
        const struct scratch *scratch = &workers->each[i].scratch;
        const struct totals own = workers_totals(&scratch->workers);
        totals_add(&totals, own);
        longest = MAX(longest, own.seconds);
        rule_counts_add_to(&scratch->lines.rule_counts, rule_counts);
        free_worker(&workers->each[i]);
    }
    totals.seconds = shared_seconds + longest;

    struct buffer report =
        report_new((struct report_header){.kind = REPORT_TOTALS, .rank = workers->rank});
    MESSAGE_ADD(&report, totals);
    buffer_add(&report,
               (struct bytes){(const uint8_t *)rule_counts, rule_count * sizeof *rule_counts});
    free(rule_counts);
    scratch_free(&workers->shared_scratch);
    mailbox_free(&workers->mailbox);
    free(workers->each);
    free(workers);
    return report;
}
