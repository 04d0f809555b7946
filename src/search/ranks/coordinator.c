#include "search/ranks/coordinator.h"

#include "base/cpus.h"
#include "base/message.h"
#include "match/costs.h"
#include "search/lines/chunk_scan.h"
#include "search/ranks/orders.h"
#include "search/ranks/own_range.h"
#include "search/ranks/remote_lines.h"
#include "search/ranks/remote_member.h"
#include "search/source_search.h"

#include <stdlib.h>
#include <unistd.h>

// Profiling takes this share of the time that the search is expected to, within limits. A CPU that
// is shared with other work shows it only in runs that outlast a time slice.
#define PROFILE_SHARE 0.1
#define SHORTEST_PROFILE_SECONDS 0.0005
#define LONGEST_PROFILE_SECONDS 0.5

// The first range has at least this size, so that only it can hold a byte-order mark.
#define LEAST_FIRST_RANGE 4

static void measure_capacities(struct coordinator *coordinator, const struct plan *plan,
                               double search_seconds) {
    struct transport *transport = coordinator->transport;
    const double share = search_seconds * PROFILE_SHARE;
    const double seconds = MIN(MAX(share, SHORTEST_PROFILE_SECONDS), LONGEST_PROFILE_SECONDS);
    coordinator->pins = transport->is_threads && transport->size <= usable_cpus();
    struct buffer order = order_new(ORDER_PROFILE);
    MESSAGE_ADD(&order, seconds);
    MESSAGE_ADD(&order, coordinator->pins);
    order_send_all(transport, order);

    struct pin *pin = coordinator->pins ? pin_to_cpu(COORDINATOR) : NULL;
    double capacity = rank_capacity(transport, plan, seconds);
    unpin(pin);
    VECTOR_PUSH(&coordinator->capacities, capacity);
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        MESSAGE_TAKE(&rest, capacity);
        VECTOR_PUSH(&coordinator->capacities, capacity);
        free(answer.items);
    }
}

uint64_t *coordinator_partition(struct coordinator *coordinator, const struct plan *plan,
                                const struct dfa *dfa, struct bytes sample, uint64_t size) {
    const size_t ranks = coordinator->transport->size;
    if (coordinator->handicap == 0 || plan->tuning.lookahead == LOOKAHEAD_AUTO) {
        // A line can be searched without knowing what came before it.
        coordinator->handicap = dfa ? partition_handicap(plan, dfa, sample) : 1;
    }
    if (coordinator->capacities.count == 0) {
        const double cost =
            dfa ? plan_kernel(plan, dfa->states, dfa->width)->cost(dfa->states, dfa->width)
                : COST_OF_LINE_SEARCH;
        measure_capacities(coordinator, plan, (double)size * cost * 1e-9 / (double)ranks);
    }
    uint64_t *borders = allocate(ranks + 1, sizeof *borders);
    partition(size, &coordinator->capacities, coordinator->handicap, borders);
    return borders;
}

// Tells each rank worker its range, and waits until all have opened the file. One that cannot fails
// the outcome. The DFA is NULL for line search. Returns the coordinator's own range.
static struct range assign_ranges(struct coordinator *coordinator, const struct file_search *file,
                                  const struct dfa *dfa) {
    struct transport *transport = coordinator->transport;
    const struct source *source = file->source;
    uint64_t *borders =
        coordinator_partition(coordinator, file->plan, dfa, source->head, source->size);
    for (size_t rank = 1; rank < transport->size; rank++) {
        borders[rank] = MAX(borders[rank], MIN(LEAST_FIRST_RANGE, source->size));
    }
    struct assignment assignment = {.fd = source->fd,
                                    .origin = source->origin,
                                    .size = source->size,
                                    .states = dfa ? dfa->states : 0,
                                    .is_binary = !dfa && lines_start_binary(file),
                                    .shows_name = file->results.shows_name};
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer order = order_new(ORDER_SEARCH);
        assignment.range = (struct range){borders[rank], borders[rank + 1]};
        MESSAGE_ADD(&order, assignment);
        message_add_string(&order, source->path ? source->path : "");
        message_add_text(&order, file->outcome->file_name);
        transport->send(transport, rank, order);
    }
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        unpack_failure(file->outcome, &rest);
        free(answer.items);
    }
    const struct range own = {0, borders[1]};
    free(borders);
    return own;
}

// Tells the ranks that this file is done, and takes their totals. `has_maps_left` says that their
// state maps have been ordered but not received.
static void finish_file(struct coordinator *coordinator, bool has_maps_left) {
    struct transport *transport = coordinator->transport;
    order_send_all(transport, order_new(ORDER_FINISH));
    for (size_t rank = 1; rank < transport->size; rank++) {
        if (has_maps_left && transport_superior(transport, rank) == COORDINATOR) {
            free(transport->receive(transport, rank).items);
        }
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        MESSAGE_TAKE(&rest, coordinator->totals[rank]);
        free(answer.items);
    }
}

// The DFA is NULL for line search.
static void divide_and_search(struct coordinator *coordinator, struct file_search *file,
                              struct scratch *scratch, const struct dfa *dfa) {
    struct transport *transport = coordinator->transport;
    const struct range own = assign_ranges(coordinator, file, dfa);
    if (file->outcome->failed) {
        finish_file(coordinator, false);
        return;
    }
    order_send_all(transport, order_new(ORDER_GO));
    struct pin *pin = coordinator->pins ? pin_to_cpu(COORDINATOR) : NULL;
    take_range(file, own);
    chunk_loop_set_threads(&file->loop, rank_threads(transport, file->plan, file->source->end));

    struct remote_member_result result = {0};
    if (dfa) {
        result = remote_member_search(file, scratch->member_streams, transport);
    } else if (!file->outcome->failed) {
        remote_lines_search(file, &scratch->lines, transport);
    }
    finish_file(coordinator, dfa && !result.took_maps);
    unpin(pin);
    if (result.needs_failure_search) {
        source_narrow(file->source, (struct range){0, file->source->size});
        search_open_file(file, scratch);
    }
}

// Ranks exchange the state maps of one whole DFA. A rule set has none, and a query has several.
bool ranks_can_divide_search(const struct selection_options *options, struct plan *plan) {
    if (options->reads_fasta || plan_has_entries(plan) || pattern_is_multiline(plan->pattern)) {
        return false;
    }
    const bool has_one_automaton = !plan->pattern->rules && !plan->query;
    return options->kind == SEARCH_MATCHES || (has_one_automaton && plan_agreed_dfa(plan));
}

// After -m, standard input must be left at a certain line, which a rank worker does not report.
bool ranks_can_divide(const struct source *source, const struct selection_options *options,
                      struct plan *plan, const struct dfa **dfa) {
    *dfa = NULL;
    const bool must_find_last_line =
        source->fd == STDIN_FILENO && options->listing.max_count != NO_LIMIT;
    if (!source_is_divisible(source) || must_find_last_line ||
        !ranks_can_divide_search(options, plan)) {
        return false;
    }
    if (options->kind == SEARCH_MEMBER) {
        *dfa = plan_agreed_dfa(plan)->dfa;
    }
    return true;
}

static void search(struct delegate *delegate, struct file_search *file, struct scratch *scratch) {
    const struct dfa *dfa = NULL;
    if (ranks_can_divide(file->source, file->options, file->plan, &dfa)) {
        divide_and_search((struct coordinator *)delegate, file, scratch, dfa);
    } else {
        search_open_file(file, scratch);
    }
}

// Other processes cannot read a part of a pipe or a socket.
static const char *refusal(const struct delegate *delegate, const struct walk_entry *entry) {
    const struct coordinator *coordinator = (const struct coordinator *)delegate;
    struct stat status;
    if (coordinator->transport->is_threads || entry->kind != WALK_SPECIAL ||
        stat(entry->path, &status) != 0) {
        return NULL;
    }
    const bool is_pipe = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode);
    return is_pipe ? "a pipe cannot be divided among ranks" : NULL;
}

// Each rank is shown as one worker.
static void print_rank_stats(struct delegate *delegate, const struct workers *workers,
                             double seconds) {
    struct coordinator *coordinator = (struct coordinator *)delegate;
    coordinator->totals[COORDINATOR] = workers_totals(workers);
    print_stats(coordinator->totals, coordinator->transport->size, seconds,
                workers->in_order_seconds);
}

void coordinator_init(struct coordinator *coordinator, struct transport *transport,
                      const struct capacities *weights) {
    *coordinator =
        (struct coordinator){.delegate = {.threads = transport->is_threads ? transport->size : 0,
                                          .refusal = refusal,
                                          .search = search,
                                          .print_stats = print_rank_stats},
                             .transport = transport,
                             .totals = allocate_zeroed(transport->size, sizeof(struct totals))};
    for (size_t rank = 0; rank < MIN(weights->count, transport->size); rank++) {
        VECTOR_PUSH(&coordinator->capacities, weights->items[rank]);
    }
}

void coordinator_free(struct coordinator *coordinator) {
    free(coordinator->capacities.items);
    free(coordinator->totals);
}
