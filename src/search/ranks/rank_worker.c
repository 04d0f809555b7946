#include "search/ranks/rank_worker.h"

#include "base/cpus.h"
#include "base/message.h"
#include "search/hints/reading.h"
#include "search/ranks/coordinator.h"
#include "search/ranks/orders.h"
#include "search/ranks/own_range.h"
#include "search/ranks/remote_lines.h"
#include "search/ranks/remote_member.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

struct rank_worker {
    struct transport *transport;
    const struct search_options *options;
    struct workers workers;
    struct pin *pin;
};

static void profile(struct rank_worker *self, struct bytes order) {
    struct transport *transport = self->transport;
    double seconds = 0;
    bool pins = false;
    MESSAGE_TAKE(&order, seconds);
    MESSAGE_TAKE(&order, pins);
    if (pins && !self->pin) {
        self->pin = pin_to_cpu(transport->rank);
    }
    const double capacity = rank_capacity(transport, self->workers.plan, seconds);
    struct buffer answer = {0};
    MESSAGE_ADD(&answer, capacity);
    transport->send(transport, COORDINATOR, answer);
}

// Returns a descriptor, or -1 after failing the job.
static int open_file(const struct file_search *file, const char *path, uint64_t size) {
    const int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0) {
        file_abort(file, strerror(errno));
    } else if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size != size) {
        outcome_tell(file->outcome, "it has %" PRIu64 " bytes here, and %" PRIu64 " on rank 0",
                     (uint64_t)status.st_size, size);
        file->outcome->failed = true;
    } else {
        return fd;
    }
    if (fd >= 0) {
        close(fd);
    }
    return -1;
}

// Answers ORDER_SEARCH, and returns whether ORDER_GO follows.
static bool report_ready(const struct file_search *file, struct transport *transport) {
    struct buffer message = {0};
    pack_failure(file->outcome, &message);
    transport->send(transport, COORDINATOR, message);
    message = transport->receive(transport, COORDINATOR);
    struct bytes rest = buffer_bytes(&message);
    enum order_kind kind = ORDER_FINISH;
    MESSAGE_TAKE(&rest, kind);
    free(message.items);
    return kind == ORDER_GO;
}

static void search_range(const struct rank_worker *self, struct file_search *file,
                         const struct assignment *assignment, const struct prepared_dfa *prepared) {
    struct source source;
    source_open_again(&source, assignment->fd, assignment->size, assignment->origin,
                      &file->options->source);
    file->source = &source;
    file_set_threads(file, rank_threads(self->transport, file->workers->plan,
                                        assignment->range.end - assignment->range.start));
    take_range(file, assignment->range);
    file->hints.source = &source;
    readings_begin(&file->hints);
    if (prepared) {
        remote_member_serve(file, &file->workers->stream, self->transport, prepared);
    } else {
        remote_lines_serve(file, &file->workers->lines, self->transport, assignment->is_binary);
    }
    odd_lines_free(&file->hints.odd_lines);
    source_close(&source);
    file->source = NULL;
}

static void search(struct rank_worker *self, struct bytes order) {
    struct transport *transport = self->transport;
    struct assignment assignment;
    MESSAGE_TAKE(&order, assignment);
    const char *path = message_take_string(&order);
    struct buffer name = {0};
    buffer_add(&name, message_take_text(&order));
    if (!transport->is_threads) {
        buffer_printf(&name, " (rank %zu)", transport->rank);
    }
    struct sink unused = {.fd = SINK_IN_MEMORY};
    struct outcome outcome = {.options = &self->options->messages,
                              .file_name = buffer_bytes(&name)};
    struct file_search file = {.options = self->options,
                               .workers = &self->workers,
                               .results = {.format = self->options->output.format,
                                           .options = &self->options->output.format_options,
                                           .sink = &unused,
                                           .file_name = buffer_bytes(&name)},
                               .outcome = &outcome,
                               .hints = {.options = &self->options->hints,
                                         .selection = &self->options->selection,
                                         .source_options = &self->options->source,
                                         .plan = self->workers.plan,
                                         .outcome = &outcome}};
    assignment.fd = transport->is_threads ? assignment.fd : open_file(&file, path, assignment.size);
    const struct prepared_dfa *prepared =
        assignment.states > 0 ? plan_agreed_dfa(file.workers->plan) : NULL;
    if ((prepared ? prepared->dfa->states : 0) != assignment.states) {
        file_abort(&file, "the pattern compiles to another automaton here than on rank 0");
    }
    if (report_ready(&file, transport)) {
        search_range(self, &file, &assignment, prepared);
    }
    if (!transport->is_threads && assignment.fd >= 0) {
        close(assignment.fd);
    }
    const struct totals totals = workers_totals(&self->workers);
    struct buffer answer = {0};
    MESSAGE_ADD(&answer, totals);
    transport->send(transport, COORDINATOR, answer);
    outcome_free(&outcome);
    free(name.items);
}

void rank_worker_serve(struct transport *transport, const struct search_options *options,
                       struct plan *plan) {
    struct rank_worker self = {.transport = transport, .options = options};
    workers_init(&self.workers, plan, transport->is_threads ? transport->size : 1);
    for (enum order_kind kind = ORDER_GO; kind != ORDER_DISMISS;) {
        struct buffer order = transport->receive(transport, COORDINATOR);
        struct bytes rest = buffer_bytes(&order);
        MESSAGE_TAKE(&rest, kind);
        if (kind == ORDER_PROFILE) {
            profile(&self, rest);
        } else if (kind == ORDER_SEARCH) {
            search(&self, rest);
        }
        free(order.items);
    }
    unpin(self.pin);
    workers_free(&self.workers);
}
