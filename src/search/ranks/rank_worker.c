#include "search/ranks/rank_worker.h"

#include "base/cpus.h"
#include "base/message.h"
#include "search/hints/reading.h"
#include "search/ranks/coordinator.h"
#include "search/ranks/remote_lines.h"
#include "search/ranks/remote_member.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

struct helper {
    struct team *team;
    const struct search_options *options;
    struct crew crew;
    struct pin *pin;
};

static void profile(struct helper *helper, struct bytes order) {
    struct team *team = helper->team;
    double seconds = 0;
    bool pins = false;
    MESSAGE_TAKE(&order, seconds);
    MESSAGE_TAKE(&order, pins);
    if (pins && !helper->pin) {
        helper->pin = pin_to_cpu(team->rank);
    }
    const double capacity =
        measure_capacity(seconds) * (double)team_threads(team, helper->crew.plan, SIZE_UNKNOWN);
    struct buffer answer = {0};
    MESSAGE_ADD(&answer, capacity);
    team->send(team, CHIEF, answer);
}

// Returns a descriptor, or -1 after failing the job.
static int open_file(const struct job *job, const char *path, uint64_t size) {
    const int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0) {
        job_abort(job, strerror(errno));
    } else if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size != size) {
        job_tell(job, "it has %" PRIu64 " bytes here, and %" PRIu64 " on rank 0",
                 (uint64_t)status.st_size, size);
        job->outcome->failed = true;
    } else {
        return fd;
    }
    if (fd >= 0) {
        close(fd);
    }
    return -1;
}

// Answers ORDER_SEARCH, and returns whether ORDER_GO follows.
static bool report_ready(const struct job *job, struct team *team) {
    struct buffer message = {0};
    job_add_outcome(job, &message);
    team->send(team, CHIEF, message);
    message = team->receive(team, CHIEF);
    struct bytes rest = buffer_bytes(&message);
    enum order_kind kind = ORDER_FINISH;
    MESSAGE_TAKE(&rest, kind);
    free(message.items);
    return kind == ORDER_GO;
}

static void search_range(const struct helper *helper, struct job *job,
                         const struct assignment *assignment, const struct prepared_dfa *prepared) {
    struct source source;
    source_open_again(&source, assignment->fd, assignment->size, assignment->origin,
                      &job->options->source);
    job->source = &source;
    job_staff(job, team_threads(helper->team, job->crew->plan,
                                assignment->range.end - assignment->range.start));
    job_take_range(job, assignment->range);
    readings_begin(job);
    if (prepared) {
        range_map_serve(job, helper->team, prepared);
    } else {
        excerpts_serve(job, helper->team, assignment->is_binary);
    }
    odd_lines_free(&job->odd_lines);
    source_close(&source);
    job->source = NULL;
}

static void search(struct helper *helper, struct bytes order) {
    struct team *team = helper->team;
    struct assignment assignment;
    MESSAGE_TAKE(&order, assignment);
    const char *path = message_take_string(&order);
    struct buffer name = {0};
    buffer_add(&name, message_take_text(&order));
    if (!team->is_threads) {
        buffer_printf(&name, " (rank %zu)", team->rank);
    }
    struct sink unused = {.fd = SINK_IN_MEMORY};
    struct outcome outcome = {0};
    struct job job = {.options = helper->options,
                      .crew = &helper->crew,
                      .printer = {.format = &helper->options->format,
                                  .sink = &unused,
                                  .name = buffer_bytes(&name)},
                      .outcome = &outcome};
    assignment.fd = team->is_threads ? assignment.fd : open_file(&job, path, assignment.size);
    const struct prepared_dfa *prepared =
        assignment.states > 0 ? plan_agreed_dfa(job.crew->plan) : NULL;
    if ((prepared ? prepared->dfa->states : 0) != assignment.states) {
        job_abort(&job, "the pattern compiles to another automaton here than on rank 0");
    }
    if (report_ready(&job, team)) {
        search_range(helper, &job, &assignment, prepared);
    }
    if (!team->is_threads && assignment.fd >= 0) {
        close(assignment.fd);
    }
    const struct totals totals = crew_totals(&helper->crew);
    struct buffer answer = {0};
    MESSAGE_ADD(&answer, totals);
    team->send(team, CHIEF, answer);
    outcome_free(&outcome);
    free(name.items);
}

void helper_serve(struct team *team, const struct search_options *options, struct plan *plan) {
    struct helper helper = {.team = team, .options = options};
    crew_init(&helper.crew, plan, team->is_threads ? team->size : 1);
    for (enum order_kind kind = ORDER_GO; kind != ORDER_DISMISS;) {
        struct buffer order = team->receive(team, CHIEF);
        struct bytes rest = buffer_bytes(&order);
        MESSAGE_TAKE(&rest, kind);
        if (kind == ORDER_PROFILE) {
            profile(&helper, rest);
        } else if (kind == ORDER_SEARCH) {
            search(&helper, rest);
        }
        free(order.items);
    }
    unpin(helper.pin);
    crew_free(&helper.crew);
}
