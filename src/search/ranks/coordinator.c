#include "search/ranks/coordinator.h"

#include "base/cpus.h"
#include "base/message.h"
#include "search/lines/chunk_scan.h"
#include "search/ranks/orders.h"
#include "search/ranks/own_range.h"

#include <stdlib.h>
#include <unistd.h>

// Profiling takes this share of the time that the search is expected to, within limits. A CPU that
// is shared with other work shows it only in runs that outlast a time slice.
#define PROFILE_SHARE 0.1
#define SHORTEST_PROFILE_SECONDS 0.0005
#define LONGEST_PROFILE_SECONDS 0.5
// As in kernel.h.
#define LINE_SEARCH_COST 0.15

// A byte-order mark is the chief's business.
#define LEAST_FIRST_RANGE 4

void coordinator_init(struct coordinator *coordinator, struct transport *transport,
                      const struct capacities *weights) {
    *coordinator = (struct coordinator){
        .transport = transport, .totals = allocate_zeroed(transport->size, sizeof(struct totals))};
    for (size_t rank = 0; rank < MIN(weights->count, transport->size); rank++) {
        VECTOR_PUSH(&coordinator->capacities, weights->items[rank]);
    }
}

void coordinator_free(struct coordinator *coordinator) {
    free(coordinator->capacities.items);
    free(coordinator->totals);
}

static void profile(struct coordinator *coordinator, const struct plan *plan,
                    double search_seconds) {
    struct transport *transport = coordinator->transport;
    const double seconds =
        MIN(MAX(search_seconds * PROFILE_SHARE, SHORTEST_PROFILE_SECONDS), LONGEST_PROFILE_SECONDS);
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
    const size_t workers = coordinator->transport->size;
    if (coordinator->handicap == 0 || plan->tuning.lookahead == LOOKAHEAD_AUTO) {
        // A line can be searched without knowing what came before it.
        coordinator->handicap = dfa ? partition_handicap(plan, dfa, sample) : 1;
    }
    if (coordinator->capacities.count == 0) {
        const double cost =
            dfa ? plan_kernel(plan, dfa->states, dfa->width)->cost(dfa->states, dfa->width)
                : LINE_SEARCH_COST;
        profile(coordinator, plan, (double)size * cost * 1e-9 / (double)workers);
    }
    uint64_t *borders = allocate(workers + 1, sizeof *borders);
    partition(size, &coordinator->capacities, coordinator->handicap, borders);
    return borders;
}

// Returns false if a helper cannot take its part.
static bool assign(const struct file_search *file, const char *path, struct assignment assignment,
                   const uint64_t *borders) {
    struct transport *transport = file->coordinator->transport;
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer order = order_new(ORDER_SEARCH);
        assignment.range = (struct range){borders[rank], borders[rank + 1]};
        MESSAGE_ADD(&order, assignment);
        message_add_string(&order, path);
        message_add_text(&order, file->results.file_name);
        transport->send(transport, rank, order);
    }
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        unpack_failure(file->outcome, &rest);
        free(answer.items);
    }
    return !file->outcome->failed;
}

// After -m, standard input must be left at a certain line, which a helper's count does not give.
static bool is_worth_dividing(const struct file_search *file) {
    return source_is_divisible(file->source) && !file->options->selection.reads_fasta &&
           !(file->source->fd == STDIN_FILENO &&
             file->options->selection.listing.max_count != NO_LIMIT);
}

bool coordinator_divide(struct coordinator *coordinator, struct file_search *file,
                        const char *path) {
    struct source *source = file->source;
    struct plan *plan = file->workers->plan;
    const bool is_member = file->options->selection.kind == SEARCH_MEMBER;
    const struct prepared_dfa *prepared =
        is_member && is_worth_dividing(file) ? plan_agreed_dfa(plan) : NULL;
    if (is_member ? !prepared : !is_worth_dividing(file)) {
        return true;
    }
    uint64_t *borders = coordinator_partition(coordinator, plan, prepared ? prepared->dfa : NULL,
                                              source->head, source->size);
    for (size_t rank = 1; rank < coordinator->transport->size; rank++) {
        borders[rank] = MAX(borders[rank], MIN(LEAST_FIRST_RANGE, source->size));
    }
    file->coordinator = coordinator;
    struct assignment assignment = {source->fd, source->origin, source->size,
                                    .states = prepared ? prepared->dfa->states : 0,
                                    .is_binary = !is_member && lines_start_binary(file)};
    if (assign(file, path, assignment, borders)) {
        order_send_all(coordinator->transport, order_new(ORDER_GO));
        coordinator->awaits_maps = is_member;
        coordinator->pin = coordinator->pins ? pin_to_cpu(COORDINATOR) : NULL;
        take_range(file, (struct range){0, borders[1]});
    }
    free(borders);
    return !file->outcome->failed;
}

void coordinator_finish(struct file_search *file) {
    struct coordinator *coordinator = file->coordinator;
    if (!coordinator) {
        return;
    }
    struct transport *transport = coordinator->transport;
    order_send_all(transport, order_new(ORDER_FINISH));
    for (size_t rank = 1; rank < transport->size; rank++) {
        if (coordinator->awaits_maps && transport_superior(transport, rank) == COORDINATOR) {
            free(transport->receive(transport, rank).items);
        }
        struct buffer answer = transport->receive(transport, rank);
        struct bytes rest = buffer_bytes(&answer);
        MESSAGE_TAKE(&rest, coordinator->totals[rank]);
        free(answer.items);
    }
    unpin(coordinator->pin);
    coordinator->pin = NULL;
    coordinator->awaits_maps = false;
    file->coordinator = NULL;
}
