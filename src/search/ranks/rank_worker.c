#include "search/ranks/rank_worker.h"

#include "base/cpus.h"
#include "base/message.h"
#include "base/system.h"
#include "search/hints/reading.h"
#include "search/ranks/dealing/batch_workers.h"
#include "search/ranks/orders.h"
#include "search/ranks/own_range.h"
#include "search/ranks/remote_lines.h"
#include "search/ranks/remote_member.h"
#include "search/scratch.h"
#include "search/stats.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

struct rank_worker {
    struct transport *transport;
    const struct search_options *options;
    struct plan *plan;
    struct scratch scratch;
    struct pin *pin;
};

static void obey_profile(struct rank_worker *self, struct bytes order) {
    struct transport *transport = self->transport;
    double seconds = 0;
    bool pins = false;
    MESSAGE_TAKE(&order, seconds);
    MESSAGE_TAKE(&order, pins);
    if (pins && !self->pin) {
        self->pin = pin_to_cpu(transport->rank);
    }
    const double capacity = rank_capacity(transport, self->plan, seconds);
    struct buffer answer = {0};
    MESSAGE_ADD(&answer, capacity);
    transport->send(transport, COORDINATOR, answer);
}

// Returns a descriptor, or -1 after failing the outcome.
static int open_file(const char *path, uint64_t size, struct outcome *outcome) {
    const int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0) {
        outcome_fail_fatally(outcome, strerror(errno));
    } else if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size != size) {
        outcome_tell(outcome, "it has %" PRIu64 " bytes here, and %" PRIu64 " on rank 0",
                     (uint64_t)status.st_size, size);
        outcome->failed = true;
    } else {
        return fd;
    }
    if (fd >= 0) {
        close(fd);
    }
    return -1;
}

// The DFA for membership, or NULL for line search. Fails the outcome if it is not the
// coordinator's.
static const struct prepared_dfa *agreed_dfa(struct plan *plan, const struct assignment *assignment,
                                             struct outcome *outcome) {
    if (assignment->states == 0) {
        return NULL;
    }
    const struct prepared_dfa *prepared = plan_agreed_dfa(plan);
    if (!prepared || prepared->dfa->states != assignment->states) {
        outcome_fail_fatally(outcome,
                             "the pattern compiles to another automaton here than on rank 0");
    }
    return prepared;
}

// A rank worker prints nothing. It collects the odd lines of its range, and leaves the hints to the
// coordinator.
static void search_range(struct rank_worker *self, const struct assignment *assignment,
                         struct bytes file_name, const struct prepared_dfa *prepared,
                         struct outcome *outcome) {
    struct source source;
    source_open_again(&source, assignment->fd, assignment->size, assignment->origin,
                      &self->options->source);
    struct sink unused = {.fd = SINK_IN_MEMORY};
    struct file_search file;
    file_search_init(&file, self->options, &self->scratch.workers, &source, &unused, outcome);
    file.results.file_name = file_name;
    file.results.shows_name = assignment->shows_name;
    file.results.file_size = (uint64_t)assignment->origin + assignment->size;
    const uint64_t size = assignment->range.end - assignment->range.start;
    chunk_loop_set_threads(&file.loop, rank_threads(self->transport, self->plan, size));
    take_range(&file, assignment->range);
    readings_begin(&file.hints);
    if (prepared) {
        remote_member_serve(&file, self->scratch.member_streams, self->transport, prepared);
    } else {
        remote_lines_serve(&file, &self->scratch.lines, self->transport, assignment->is_binary);
    }
    file_search_free(&file);
    source_close(&source);
}

static void obey_search(struct rank_worker *self, struct bytes order) {
    struct transport *transport = self->transport;
    struct assignment assignment;
    MESSAGE_TAKE(&order, assignment);
    const char *path = message_take_string(&order);
    const struct bytes file_name = message_take_text(&order);
    struct buffer name = {0}; // for messages
    buffer_add(&name, file_name);
    if (!transport->is_threads) {
        buffer_printf(&name, " (rank %zu)", transport->rank);
    }
    struct outcome outcome = {.options = &self->options->messages,
                              .file_name = buffer_bytes(&name)};
    if (!transport->is_threads) {
        assignment.fd = open_file(path, assignment.size, &outcome);
    }
    const struct prepared_dfa *prepared = agreed_dfa(self->plan, &assignment, &outcome);

    struct buffer readiness = {0};
    pack_failure(&outcome, &readiness);
    transport->send(transport, COORDINATOR, readiness);
    if (order_receive_kind(transport) == ORDER_GO) {
        search_range(self, &assignment, file_name, prepared, &outcome);
    }

    // ORDER_FINISH has come by now.
    if (!transport->is_threads && assignment.fd >= 0) {
        close(assignment.fd);
    }
    const struct totals totals = workers_totals(&self->scratch.workers);
    struct buffer answer = {0};
    MESSAGE_ADD(&answer, totals);
    transport->send(transport, COORDINATOR, answer);
    outcome_free(&outcome);
    free(name.items);
}

// Obeys an order that divides a file, and returns its kind. Any other is left to the caller.
static enum order_kind obey_next_order(struct rank_worker *self) {
    const struct order order = order_receive(self->transport);
    if (order.kind == ORDER_PROFILE) {
        obey_profile(self, order.rest);
    } else if (order.kind == ORDER_SEARCH) {
        obey_search(self, order.rest);
    }
    free(order.message.items);
    return order.kind;
}

// Passes messages between the dealer and the mailbox. Returns whether there were any.
static bool pass_messages(struct transport *transport, struct mailbox *mailbox) {
    size_t count = 0;
    struct buffer message;
    for (; transport->deal_channel->poll(transport, &message); count++) {
        mailbox_deliver(mailbox, message);
    }
    for (; mailbox_take_report(mailbox, &message); count++) {
        transport->deal_channel->send(transport, COORDINATOR, message);
    }
    return count > 0;
}

// The dealer may divide a file between two batches. The batch workers go on meanwhile.
static void obey_dealer(struct rank_worker *self) {
    struct transport *transport = self->transport;
    struct buffer ready;
    struct batch_workers *workers =
        batch_workers_start(transport, self->options, self->plan, &ready);
    struct mailbox *mailbox = batch_workers_mailbox(workers);
    transport->deal_channel->send(transport, COORDINATOR, ready);
    double last_event = clock_seconds();
    while (!atomic_load(&mailbox->is_closed)) {
        const bool has_order = transport->has_message(transport, COORDINATOR);
        if (has_order) {
            obey_next_order(self);
        }
        const bool has_passed = pass_messages(transport, mailbox);
        if (has_order || has_passed) {
            last_event = clock_seconds();
        } else {
            pause_since(last_event);
        }
    }
    transport->deal_channel->send(transport, COORDINATOR, batch_workers_finish(workers));
}

void rank_worker_serve(struct transport *transport, const struct search_options *options,
                       struct plan *plan) {
    struct rank_worker self = {.transport = transport, .options = options, .plan = plan};
    scratch_init(&self.scratch, plan, options, transport->is_threads ? transport->size : 1);
    for (enum order_kind kind; (kind = obey_next_order(&self)) != ORDER_DISMISS;) {
        if (kind == ORDER_DEAL) {
            obey_dealer(&self);
        }
    }
    unpin(self.pin);
    scratch_free(&self.scratch);
}
