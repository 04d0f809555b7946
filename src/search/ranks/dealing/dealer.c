#include "search/ranks/dealing/dealer.h"

#include "base/invariant.h"
#include "base/message.h"
#include "base/system.h"
#include "search/descriptor_budget.h"
#include "search/file.h"
#include "search/ranks/dealing/batch_walk.h"
#include "search/ranks/dealing/batch_workers.h"
#include "search/ranks/dealing/turn_queue.h"
#include "search/ranks/orders.h"

// A thread gets its next batches while it is still busy, so that it never waits for a message. It
// gets none behind a large file, for another rank may come free first.
#define BATCHES_PER_THREAD 4
// A kept entry may hold a directory open, so the walk goes no further than so many ahead.
#define MOST_KEPT_ENTRIES 16
// Dividing a file takes some round trips to every rank, and stops the dealing. So each rank's range
// must have at least so many chunks, or else one rank gets the whole file.
#define LEAST_CHUNKS_PER_RANGE 32

// What the dealer knows of a rank.
struct rank_state {
    size_t threads;
    size_t batches; // that it has not finished
    uint64_t work;  // of those
    // In bytes of its reports on batches:
    uint64_t received;
    uint64_t written;
    // What its last DEAL_WRITTEN has said:
    uint64_t told_written;
    uint64_t told_awaited;
};

struct dealer {
    const struct search_options *options;
    struct plan *plan;
    struct coordinator *coordinator;
    struct transport *transport;
    struct batch_workers *own_workers;
    struct rank_state *ranks;
    size_t answers; // to the order that every rank is to answer: to deal, or to end

    struct file_setup setup;
    struct scratch scratch; // for kept entries
    struct batch_walk walk;
    bool has_walked;
    struct turn_queue turns;
    struct total_outcome total;
    uint64_t *rule_counts;
    struct totals *totals; // by rank, of its batches

    double seconds_aside; // of this thread's CPU time: for pauses, and for kept entries
};

bool ranks_are_dealt_files(const struct transport *transport,
                           const struct search_options *options) {
    const bool may_have_several =
        options->walk.operand_count > 1 || options->walk.directories == DIRECTORIES_RECURSE;
    return transport->deal_channel && may_have_several;
}

static void send_to(struct dealer *dealer, size_t rank, struct buffer message) {
    if (rank == COORDINATOR) {
        mailbox_deliver(batch_workers_mailbox(dealer->own_workers), message);
    } else {
        dealer->transport->deal_channel->send(dealer->transport, rank, message);
    }
}

static void add_totals(struct dealer *dealer, size_t rank, struct bytes rest) {
    MESSAGE_TAKE(&rest, dealer->totals[rank]);
    for (size_t rule = 0; rest.size > 0; rule++) {
        uint64_t count = 0;
        MESSAGE_TAKE(&rest, count);
        dealer->rule_counts[rule] += count;
    }
}

static void keep_for_turn(struct dealer *dealer, struct report_header header,
                          struct buffer report) {
    struct rank_state *rank = &dealer->ranks[header.rank];
    struct turn *turn = turn_queue_at(&dealer->turns, header.batch);
    ASSERT(!turn->is_kept && turn->rank == header.rank && !turn->has_all_reports);
    rank->received += report.count;
    message_list_add(&turn->reports, report);
    if (header.kind == REPORT_LAST) {
        turn->has_all_reports = true;
        rank->batches--;
        rank->work -= turn->work;
    }
}

// Takes over the report.
static void take_report(struct dealer *dealer, struct buffer report) {
    struct bytes rest = buffer_bytes(&report);
    struct report_header header;
    MESSAGE_TAKE(&rest, header);
    if (header.kind == REPORT_PART || header.kind == REPORT_LAST) {
        keep_for_turn(dealer, header, report);
        return;
    }
    if (header.kind == REPORT_READY) {
        MESSAGE_TAKE(&rest, dealer->ranks[header.rank].threads);
        dealer->ranks[header.rank].told_awaited = NO_BATCH;
    } else {
        add_totals(dealer, header.rank, rest);
    }
    dealer->answers++;
    free(report.items);
}

// Returns whether there were any.
static bool take_reports(struct dealer *dealer) {
    struct transport *transport = dealer->transport;
    size_t count = 0;
    struct buffer report;
    for (; transport->deal_channel->poll(transport, &report); count++) {
        take_report(dealer, report);
    }
    struct mailbox *own = dealer->own_workers ? batch_workers_mailbox(dealer->own_workers) : NULL;
    for (; own && mailbox_take_report(own, &report); count++) {
        take_report(dealer, report);
    }
    return count > 0;
}

// Takes over rank 0's own answer.
static void await_answers(struct dealer *dealer, struct buffer own_answer) {
    dealer->answers = 0;
    take_report(dealer, own_answer);
    const double started = clock_seconds();
    while (dealer->answers < dealer->transport->size) {
        if (!take_reports(dealer)) {
            pause_since(started);
        }
    }
}

static bool wants_batch(const struct rank_state *rank) {
    const size_t most = rank->threads * BATCHES_PER_THREAD;
    return rank->batches < rank->threads ||
           (rank->batches < most && rank->work < (most - rank->threads) * FULL_BATCH);
}

// The rank that wants a batch and has the least work for each thread, or NULL.
static struct rank_state *freest_rank(const struct dealer *dealer) {
    struct rank_state *best = NULL;
    for (size_t i = 0; i < dealer->transport->size; i++) {
        struct rank_state *rank = &dealer->ranks[i];
        if (!wants_batch(rank)) {
            continue;
        }
        if (!best || rank->work / rank->threads < best->work / best->threads) {
            best = rank;
        }
    }
    return best;
}

static void take_step_of_walk(struct dealer *dealer, struct rank_state *rank) {
    const struct hint_log *hints = &dealer->total.hint_log;
    struct buffer message = deal_message_new(
        (struct deal_header){.kind = DEAL_BATCH,
                             .batch = turn_queue_end(&dealer->turns),
                             .hint_causes = atomic_load(&hints->causes),
                             .hint_bytes_tried = atomic_load(&hints->bytes_tried)});
    struct turn turn = {.rank = (size_t)(rank - dealer->ranks)};
    const enum walk_step step = batch_walk_next(&dealer->walk, &message, &turn.work, &turn.entry);
    turn.is_kept = step == STEP_GIVES_KEPT_ENTRY;
    dealer->has_walked = step == STEP_ENDS;
    if (!dealer->has_walked) {
        turn_queue_add(&dealer->turns, turn);
    }
    if (step != STEP_GIVES_BATCH) {
        free(message.items);
        return;
    }
    rank->batches++;
    rank->work += turn.work;
    send_to(dealer, turn.rank, message);
}

static void deal(struct dealer *dealer) {
    while (!dealer->has_walked && dealer->turns.kept_count < MOST_KEPT_ENTRIES) {
        struct rank_state *rank = freest_rank(dealer);
        if (!rank) {
            return;
        }
        take_step_of_walk(dealer, rank);
    }
}

static enum flow search_kept_entry(struct dealer *dealer, const struct walk_entry *entry) {
    const double started = thread_seconds();
    const enum flow flow =
        search_entry(&dealer->setup, &dealer->scratch, entry, &dealer->total.receiver);
    dealer->seconds_aside += thread_seconds() - started;
    return flow;
}

static bool has_turns(const struct dealer *dealer) {
    return dealer->turns.first < turn_queue_end(&dealer->turns);
}

// Takes one step with the first turn, unless that waits for a report. Writing may be slow, and no
// rank should run out of work meanwhile. Returns whether there was a step to take.
static bool take_step_of_turn(struct dealer *dealer, enum flow *flow) {
    if (!has_turns(dealer)) {
        return false;
    }
    struct turn *turn = turn_queue_at(&dealer->turns, dealer->turns.first);
    struct buffer report;
    if (turn->is_kept) {
        *flow = search_kept_entry(dealer, &turn->entry);
    } else if (message_list_take(&turn->reports, &report)) {
        *flow = turn_queue_write(&dealer->turns, buffer_bytes(&report), &dealer->total);
        dealer->ranks[turn->rank].written += report.count;
        free(report.items);
    } else {
        return false;
    }
    if (turn->is_kept || (turn->has_all_reports && message_list_is_empty(&turn->reports))) {
        turn_queue_remove_first(&dealer->turns);
    }
    return true;
}

// A rank's threads wait only once it has sent its whole share. So it needs no news before half of
// that has come.
static void tell_what_is_written(struct dealer *dealer) {
    const size_t share = share_of_reports(dealer->transport->size);
    const struct turn *turn =
        has_turns(dealer) ? turn_queue_at(&dealer->turns, dealer->turns.first) : NULL;
    const bool awaits_report = turn && !turn->is_kept && message_list_is_empty(&turn->reports);
    for (size_t i = 0; i < dealer->transport->size; i++) {
        struct rank_state *rank = &dealer->ranks[i];
        const uint64_t awaited = awaits_report && turn->rank == i ? dealer->turns.first : NO_BATCH;
        const bool has_news = rank->written > rank->told_written ||
                              (awaited != NO_BATCH && awaited != rank->told_awaited);
        if (has_news && rank->received - rank->told_written >= share / 2) {
            rank->told_written = rank->written;
            rank->told_awaited = awaited;
            const struct deal_header news = {
                .kind = DEAL_WRITTEN, .batch = awaited, .written = rank->written};
            send_to(dealer, i, deal_message_new(news));
        }
    }
}

static void deal_until_done(struct dealer *dealer) {
    double last_event = clock_seconds();
    enum flow flow = FLOW_GO_ON;
    while (flow == FLOW_GO_ON && (has_turns(dealer) || !dealer->has_walked)) {
        const bool has_reports = take_reports(dealer);
        deal(dealer);
        const bool has_stepped = take_step_of_turn(dealer, &flow);
        tell_what_is_written(dealer);
        if (has_reports || has_stepped) {
            last_event = clock_seconds();
        } else {
            const double started = thread_seconds();
            pause_since(last_event);
            dealer->seconds_aside += thread_seconds() - started;
        }
    }
}

static uint64_t least_divided_size(const struct dealer *dealer) {
    const struct source_options *source = &dealer->options->source;
    const size_t ranks = dealer->transport->size;
    if (ranks == 1 || source->encoding || source->normalizes ||
        !ranks_can_divide_search(&dealer->options->selection, dealer->plan)) {
        return UINT64_MAX;
    }
    return (uint64_t)ranks * LEAST_CHUNKS_PER_RANGE * chunk_size_for(source->chunk_size, 1);
}

static void start(struct dealer *dealer) {
    const struct search_options *options = dealer->options;
    dealer->setup = file_setup_for_stdout(options);
    total_outcome_begin(&dealer->total, options, dealer->setup.output_is_file);
    dealer->setup.delegate = &dealer->coordinator->delegate;
    dealer->setup.hint_log = &dealer->total.hint_log;
    scratch_init(&dealer->scratch, dealer->plan, options, 1);

    order_send_all(dealer->transport, order_new(ORDER_DEAL));
    struct buffer ready;
    dealer->own_workers = batch_workers_start(dealer->transport, options, dealer->plan, &ready);
    await_answers(dealer, ready);

    dealer->walk =
        (struct batch_walk){.setup = &dealer->setup, .least_divided = least_divided_size(dealer)};
    for (size_t rank = 0; rank < dealer->transport->size; rank++) {
        dealer->walk.threads += dealer->ranks[rank].threads;
    }
    if (dealer->walk.threads == 0) {
        out_of_memory(); // no rank could start a thread
    }
    const struct descriptor_needs needs = {.threads = 1,
                                           .recurses =
                                               options->walk.directories == DIRECTORIES_RECURSE,
                                           .directories_per_thread = MOST_KEPT_ENTRIES,
                                           .other_threads = dealer->ranks[COORDINATOR].threads};
    walk_init(&dealer->walk.walk, &options->walk, budget_descriptors(needs).open_levels);
}

static void dismiss_workers(struct dealer *dealer) {
    for (size_t rank = 0; rank < dealer->transport->size; rank++) {
        send_to(dealer, rank, deal_message_new((struct deal_header){.kind = DEAL_END}));
    }
    const struct buffer totals = batch_workers_finish(dealer->own_workers);
    dealer->own_workers = NULL;
    await_answers(dealer, totals);
}

// Each rank is shown as one worker. What is in order is the dealer's own work.
static void show_stats(struct dealer *dealer, double seconds_dealing) {
    dealer->coordinator->totals[COORDINATOR] = workers_totals(&dealer->scratch.workers);
    for (size_t rank = 0; rank < dealer->transport->size; rank++) {
        totals_add(&dealer->totals[rank], dealer->coordinator->totals[rank]);
    }
    print_stats(dealer->totals, dealer->transport->size, clock_seconds() - dealer->total.started,
                seconds_dealing + dealer->scratch.workers.in_order_seconds);
    print_section_stats(dealer->total.sections);
    print_rule_stats(dealer->plan, dealer->options->output.format_options.rule_names);
}

enum exit_status deal_all(const struct search_options *options, struct plan *plan,
                          struct coordinator *coordinator) {
    const size_t ranks = coordinator->transport->size;
    const size_t rule_count = plan->pattern->rule_count;
    struct dealer dealer = {.options = options,
                            .plan = plan,
                            .coordinator = coordinator,
                            .transport = coordinator->transport,
                            .ranks = allocate_zeroed(ranks, sizeof *dealer.ranks),
                            .rule_counts = allocate_zeroed(rule_count, sizeof *dealer.rule_counts),
                            .totals = allocate_zeroed(ranks, sizeof *dealer.totals)};
    start(&dealer);
    const double started = thread_seconds();
    deal_until_done(&dealer);
    const double seconds_dealing = thread_seconds() - started - dealer.seconds_aside;
    dismiss_workers(&dealer);

    rule_counts_add_to(&dealer.scratch.lines.rule_counts, dealer.rule_counts);
    const enum exit_status status =
        total_outcome_finish(&dealer.total, dealer.rule_counts, rule_count);
    if (options->messages.shows_stats) {
        show_stats(&dealer, seconds_dealing);
    }
    turn_queue_free(&dealer.turns);
    batch_walk_free(&dealer.walk);
    scratch_free(&dealer.scratch);
    free(dealer.totals);
    free(dealer.rule_counts);
    free(dealer.ranks);
    return status;
}
