#include "search/ranks/coordinator.h"

#include "base/cpus.h"
#include "base/message.h"
#include "search/lines/chunk_scan.h"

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

void chief_init(struct chief *chief, struct team *team, const struct search_options *options) {
    *chief =
        (struct chief){.team = team, .totals = allocate_zeroed(team->size, sizeof(struct totals))};
    for (size_t rank = 0; rank < MIN(options->weights.count, team->size); rank++) {
        VECTOR_PUSH(&chief->capacities, options->weights.items[rank]);
    }
}

void chief_free(struct chief *chief) {
    free(chief->capacities.items);
    free(chief->totals);
}

size_t team_threads(const struct team *team, const struct plan *plan, uint64_t size) {
    return team->is_threads ? 1 : plan_threads(plan, size);
}

static void profile(struct chief *chief, const struct plan *plan, double job_seconds) {
    struct team *team = chief->team;
    const double seconds =
        MIN(MAX(job_seconds * PROFILE_SHARE, SHORTEST_PROFILE_SECONDS), LONGEST_PROFILE_SECONDS);
    chief->pins = team->is_threads && team->size <= usable_cpus();
    struct buffer order = order_new(ORDER_PROFILE);
    MESSAGE_ADD(&order, seconds);
    MESSAGE_ADD(&order, chief->pins);
    team_send_all(team, order);
    struct pin *pin = chief->pins ? pin_to_cpu(CHIEF) : NULL;
    double capacity = measure_capacity(seconds) * (double)team_threads(team, plan, SIZE_UNKNOWN);
    unpin(pin);
    VECTOR_PUSH(&chief->capacities, capacity);
    for (size_t rank = 1; rank < team->size; rank++) {
        struct buffer answer = team->receive(team, rank);
        struct bytes rest = buffer_bytes(&answer);
        MESSAGE_TAKE(&rest, capacity);
        VECTOR_PUSH(&chief->capacities, capacity);
        free(answer.items);
    }
}

uint64_t *chief_partition(struct chief *chief, const struct plan *plan, const struct dfa *dfa,
                          struct bytes sample, uint64_t size) {
    const size_t workers = chief->team->size;
    if (chief->handicap == 0 || plan->tuning.lookahead == LOOKAHEAD_AUTO) {
        // A line can be searched without knowing what came before it.
        chief->handicap = dfa ? partition_handicap(plan, dfa, sample) : 1;
    }
    if (chief->capacities.count == 0) {
        const double cost =
            dfa ? plan_kernel(plan, dfa->states, dfa->width)->cost(dfa->states, dfa->width)
                : LINE_SEARCH_COST;
        profile(chief, plan, (double)size * cost * 1e-9 / (double)workers);
    }
    uint64_t *borders = allocate(workers + 1, sizeof *borders);
    partition(size, &chief->capacities, chief->handicap, borders);
    return borders;
}

// Returns false if a helper cannot take its part.
static bool assign(const struct job *job, const char *path, struct assignment assignment,
                   const uint64_t *borders) {
    struct team *team = job->chief->team;
    for (size_t rank = 1; rank < team->size; rank++) {
        struct buffer order = order_new(ORDER_SEARCH);
        assignment.range = (struct range){borders[rank], borders[rank + 1]};
        MESSAGE_ADD(&order, assignment);
        message_add_string(&order, path);
        message_add_text(&order, job->printer.name);
        team->send(team, rank, order);
    }
    for (size_t rank = 1; rank < team->size; rank++) {
        struct buffer answer = team->receive(team, rank);
        struct bytes rest = buffer_bytes(&answer);
        job_take_outcome(job, &rest);
        free(answer.items);
    }
    return !job->outcome->failed;
}

// After -m, standard input must be left at a certain line, which a helper's count does not give.
static bool is_worth_dividing(const struct job *job) {
    return source_is_divisible(job->source) && !job->options->reads_fasta &&
           !(job->source->fd == STDIN_FILENO && job->options->max_count != NO_LIMIT);
}

bool chief_divide(struct chief *chief, struct job *job, const char *path) {
    struct source *source = job->source;
    struct plan *plan = job->crew->plan;
    const bool is_member = job->options->job == JOB_MEMBER;
    const struct prepared_dfa *prepared =
        is_member && is_worth_dividing(job) ? plan_agreed_dfa(plan) : NULL;
    if (is_member ? !prepared : !is_worth_dividing(job)) {
        return true;
    }
    uint64_t *borders =
        chief_partition(chief, plan, prepared ? prepared->dfa : NULL, source->head, source->size);
    for (size_t rank = 1; rank < chief->team->size; rank++) {
        borders[rank] = MAX(borders[rank], MIN(LEAST_FIRST_RANGE, source->size));
    }
    job->chief = chief;
    struct assignment assignment = {source->fd, source->origin, source->size,
                                    .states = prepared ? prepared->dfa->states : 0,
                                    .is_binary = !is_member && lines_start_binary(job)};
    if (assign(job, path, assignment, borders)) {
        team_send_all(chief->team, order_new(ORDER_GO));
        chief->awaits_maps = is_member;
        chief->pin = chief->pins ? pin_to_cpu(CHIEF) : NULL;
        job_take_range(job, (struct range){0, borders[1]});
    }
    free(borders);
    return !job->outcome->failed;
}

void chief_finish(struct job *job) {
    struct chief *chief = job->chief;
    if (!chief) {
        return;
    }
    struct team *team = chief->team;
    team_send_all(team, order_new(ORDER_FINISH));
    for (size_t rank = 1; rank < team->size; rank++) {
        if (chief->awaits_maps && team_superior(team, rank) == CHIEF) {
            free(team->receive(team, rank).items);
        }
        struct buffer answer = team->receive(team, rank);
        struct bytes rest = buffer_bytes(&answer);
        MESSAGE_TAKE(&rest, chief->totals[rank]);
        free(answer.items);
    }
    unpin(chief->pin);
    chief->pin = NULL;
    chief->awaits_maps = false;
    job->chief = NULL;
}
