#include "cli/explain.h"

#include "automata/imax.h"
#include "base/complain.h"
#include "cli/fatal.h"
#include "match/lines/line_dfa.h"
#include "match/lines/prefilter.h"
#include "search/ranks/coordinator.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

struct sample {
    uint64_t size; // of the whole input
    struct buffer start;
};

// Returns false, with errno set, if the file cannot be opened.
static bool take_sample(const struct walk_options *walk, struct sample *sample) {
    *sample = (struct sample){.size = SIZE_UNKNOWN};
    if (walk->operand_count == 0 || strcmp(walk->operands[0], "-") == 0) {
        return true;
    }
    struct stat status;
    const int fd = open(walk->operands[0], O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
        VECTOR_RESERVE(&sample->start, 256 * KIB);
        const ssize_t size = read(fd, sample->start.items, sample->start.capacity);
        sample->start.count = (size_t)MAX(size, 0);
        sample->size = (uint64_t)status.st_size;
    }
    close(fd);
    return true;
}

static void explain_filter(struct sink *out, const struct plan *plan, struct bytes sample) {
    struct prefilter *filter = plan->tuning.kernel ? NULL : prefilter_new(plan, sample);
    if (!filter) {
        sink_printf(out, "filter: none\n");
        return;
    }
    sink_printf(out, "filter: %s\nfactors: %zu%s\n", filter->hashes ? "hashes" : "probes",
                factors_count(filter->factors), filter->factors->exact ? ", exact" : "");
    prefilter_free(filter);
}

// Line search builds its DFA for the characters that the input uses, and adds two states.
static const struct kernel *kernel_for_lines(const struct plan *plan, struct bytes sample) {
    struct repertoire repertoire = {0};
    repertoire_add(&repertoire, sample);
    struct dfa *dfa = plan_build_dfa(plan, &repertoire, INSPECTION_BUDGET);
    struct line_dfa *lines = dfa ? line_dfa_new(dfa, plan) : NULL;
    const struct kernel *kernel = lines ? lines->prepared->kernel : &sequential_kernel;
    line_dfa_free(lines);
    return kernel;
}

static void explain_dfa(struct sink *out, const struct plan *plan, const struct dfa *dfa) {
    const uint32_t states = dfa->states - (dfa_error_state(dfa) != NO_STATE);
    uint32_t imax[IMAX_DEPTH + 1];
    dfa_imax(dfa, IMAX_DEPTH, imax);
    sink_printf(out, "states: %u\nclasses: %u\nimax: %u %u %u %u\n", states, dfa->width, imax[1],
                imax[2], imax[3], imax[4]);
    sink_printf(out, "gamma: %.4g\n",
                states > 0 ? (double)imax[MIN(plan->tuning.lookahead, IMAX_DEPTH)] / states : 0);
}

// In line search, the borders then move on to the start of a line.
static void explain_ranges(struct sink *out, const struct capacities *weights,
                           const struct plan *plan, struct transport *transport,
                           const struct dfa *dfa, const struct sample *sample) {
    struct coordinator coordinator;
    coordinator_init(&coordinator, transport, weights);
    const struct bytes head =
        bytes_slice(buffer_bytes(&sample->start), 0, MIN(sample->start.count, SOURCE_HEAD_SIZE));
    uint64_t *borders = coordinator_partition(&coordinator, plan, dfa, head, sample->size);
    sink_printf(out, "capacities:");
    for (size_t rank = 0; rank < transport->size; rank++) {
        sink_printf(out, " %g", coordinator.capacities.items[rank]);
    }
    sink_printf(out, "\nchunks:");
    for (size_t rank = 0; rank < transport->size; rank++) {
        if (borders[rank] < borders[rank + 1]) {
            sink_printf(out, " %" PRIu64 "-%" PRIu64, borders[rank], borders[rank + 1] - 1);
        } else {
            sink_printf(out, " empty");
        }
    }
    sink_printf(out, "\n");
    free(borders);
    coordinator_free(&coordinator);
}

static void explain_nodes(struct sink *out, const struct transport *transport) {
    sink_printf(out, "ranks: %zu\nleaders:", transport->size);
    for (size_t rank = 0; rank < transport->size; rank++) {
        if (transport->leaders[rank] == rank) {
            sink_printf(out, " %zu", rank);
        }
    }
    sink_printf(out, "\n");
}

enum exit_status print_explanation(struct sink *out, const struct settings *settings,
                                   struct plan *plan, struct transport *transport) {
    const struct pattern *pattern = plan->pattern;
    const bool lines = settings->search.selection.kind == SEARCH_LINES;
    struct sample sample;
    if (!take_sample(&settings->search.walk, &sample)) {
        complain(program_name(), "%s: %s", settings->search.walk.operands[0], strerror(errno));
        return STATUS_TROUBLE;
    }
    struct dfa *dfa = plan_build_dfa(plan, NULL, INSPECTION_BUDGET);
    const struct kernel *kernel =
        dfa ? plan_kernel(plan, dfa->states, dfa->width)->kernel : &sequential_kernel;
    const size_t threads =
        transport && transport->is_threads ? transport->size : plan_threads(plan, sample.size);
    const struct backtracker *backtracker = pattern_backtracker(pattern);
    sink_printf(out, "engine: %s%s%s\n", dfa ? "dfa" : "lazy-dfa", backtracker ? " + " : "",
                backtracker ? backtracker->methods->name : "");
    sink_printf(out, "kernel: %s\n",
                (lines ? kernel_for_lines(plan, buffer_bytes(&sample.start)) : kernel)->name);
    sink_printf(out, "simd: %s\nthreads: %zu\nchunk-size: %zu\n", simd_name(plan->tuning.simd),
                threads, chunk_size_for(settings->search.source.chunk_size, threads));
    if (lines) {
        explain_filter(out, plan, buffer_bytes(&sample.start));
    }
    sink_printf(out, "nfa-states: %zu\n", pattern->nfa->states.count);
    if (dfa) {
        explain_dfa(out, plan, dfa);
    } else {
        sink_printf(out,
                    "states: over the limit\nclasses: unknown\nimax: unknown\ngamma: unknown\n");
    }
    if (transport && transport->leaders) {
        explain_nodes(out, transport);
    }
    if (transport && sample.size != SIZE_UNKNOWN && (lines || dfa)) {
        explain_ranges(out, &settings->weights, plan, transport, lines ? NULL : dfa, &sample);
    }
    dfa_free(dfa);
    free(sample.start.items);
    return STATUS_YES;
}
