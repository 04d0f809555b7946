#include "cli/explain.h"

#include "automata/imax.h"
#include "base/complain.h"
#include "cli/explain_rules.h"
#include "cli/fatal.h"
#include "cli/preview.h"
#include "search/ranks/coordinator.h"
#include "search/ranks/own_range.h"
#include "search/source_search.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

// The first operand, opened as a search would open it.
struct first_file {
    int fd; // or -1, if there is no regular file to plan for
    struct source source;
    struct storage head;
};

// How the input would be shared out.
struct division {
    size_t threads; // in this process
    size_t workers; // that share the first rank's range, and its memory
    struct coordinator coordinator;
    uint64_t *borders; // of the ranks' ranges, or NULL if the input is not divided among ranks
};

// Returns false, with errno set, if the file cannot be opened.
static bool first_file_open(struct first_file *file, const struct search_options *options,
                            const struct pattern *pattern) {
    *file = (struct first_file){.fd = -1};
    if (options->walk.operand_count == 0 || strcmp(options->walk.operands[0], "-") == 0) {
        return true;
    }
    const char *path = options->walk.operands[0];
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    // Reading anything but a regular file could wait, or use up what a search needs.
    struct stat status;
    if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode)) {
        close(fd);
        return true;
    }
    const struct source_options how =
        source_options_for(options, pattern, path, chunk_size_for(options->source.chunk_size, 1));
    source_open(&file->source, fd, &status, &how, &file->head);
    file->fd = fd;
    return true;
}

static void first_file_close(struct first_file *file) {
    if (file->fd >= 0) {
        source_close(&file->source);
        close(file->fd);
    }
    free(file->head.data);
}

// Fills in the borders, if ranks would divide the source. In line search, a search then moves each
// border on to the start of a line.
static void divide_among_ranks(struct division *division, const struct settings *settings,
                               struct plan *plan, struct transport *transport,
                               const struct source *source) {
    const struct dfa *dfa = NULL;
    if (!ranks_can_divide(source, &settings->search.selection, plan, &dfa)) {
        return;
    }
    coordinator_init(&division->coordinator, transport, &settings->weights);
    division->borders =
        coordinator_partition(&division->coordinator, plan, dfa, source->head, source->size);
}

// Narrows the source to the first rank's range, if ranks would divide it.
static struct division divide_source(const struct settings *settings, struct plan *plan,
                                     struct transport *transport, struct source *source) {
    struct division division = {0};
    if (transport) {
        divide_among_ranks(&division, settings, plan, transport, source);
    }
    if (transport && division.borders) {
        source_narrow(source, (struct range){0, division.borders[1]});
        division.workers = rank_threads(transport, plan, source->end);
        division.threads = transport->is_threads ? transport->size : division.workers;
    } else {
        division.workers = plan_threads_for_file(plan, source->size);
        division.threads = division.workers;
    }
    source->chunk_size = chunk_size_for(settings->search.source.chunk_size, division.workers);
    return division;
}

static struct division divide_large_input(const struct plan *plan,
                                          const struct transport *transport) {
    const bool ranks_are_threads = transport && transport->is_threads;
    const size_t threads = ranks_are_threads ? transport->size : plan_threads(plan, SIZE_UNKNOWN);
    return (struct division){.threads = threads, .workers = threads};
}

static void division_free(struct division *division) {
    if (division->borders) {
        coordinator_free(&division->coordinator);
        free(division->borders);
    }
}

// The motifs that a FASTA search would compile, or NULL for any other search. For --explain, the
// plan's pattern is their union, whose DFA the figures describe.
static struct motif_set *compile_motifs(const struct settings *settings) {
    const struct selection_options *selection = &settings->search.selection;
    if (!selection->reads_fasta || selection->kind != SEARCH_MATCHES) {
        return NULL;
    }
    const struct pattern_sources *sources = &settings->patterns;
    const struct pattern_list patterns = {sources->patterns.items, sources->patterns.count};
    struct compile_report report = {0};
    struct motif_set *motifs =
        motif_set_compile(patterns, sources->names.items, &settings->pattern, &report);
    compile_report_free(&report);
    return motifs;
}

// NULL if the DFA is over the limit.
static struct dfa *build_minimal_dfa(const struct pattern *pattern, size_t *nfa_states) {
    if (!pattern->rules) {
        *nfa_states = nfa_size(pattern->nfa);
        return plan_build_dfa(pattern->nfa, NULL, preview_budget(pattern));
    }
    struct pattern *all = union_of_rules(pattern, nfa_states);
    struct dfa *dfa = all ? plan_build_dfa(all->nfa, NULL, preview_budget(pattern)) : NULL;
    pattern_free(all);
    return dfa;
}

static void explain_engine(struct sink *out, const struct preview *preview) {
    sink_printf(out, "engine: %s", preview->engine);
    if (preview->backtracker) {
        sink_printf(out, " + %s", preview->backtracker);
    }
    sink_printf(out, "\nkernel: %s\n", preview->kernel->name);
}

static void explain_filter(struct sink *out, const struct preview *preview) {
    if (!preview->filter) {
        sink_printf(out, "filter: none\n");
        return;
    }
    sink_printf(out, "filter: %s\nfactors: %zu%s\n", preview->filter, preview->factors,
                preview->factors_are_exact ? ", exact" : "");
}

static void explain_minimal_dfa(struct sink *out, const struct plan *plan, const struct dfa *dfa) {
    if (!dfa) {
        sink_printf(out,
                    "states: over the limit\nclasses: unknown\nimax: unknown\ngamma: unknown\n");
        return;
    }
    const bool has_error_state = dfa_error_state(dfa) != NO_STATE;
    const uint32_t states = has_error_state ? dfa->states - 1 : dfa->states;
    uint32_t imax[IMAX_DEPTH + 1];
    dfa_imax(dfa, IMAX_DEPTH, imax);
    sink_printf(out, "states: %u\nclasses: %u\nimax: %u %u %u %u\n", states, dfa->width, imax[1],
                imax[2], imax[3], imax[4]);
    const uint32_t initial_states = imax[MIN(plan->tuning.lookahead, IMAX_DEPTH)];
    sink_printf(out, "gamma: %.4g\n", states > 0 ? (double)initial_states / states : 0);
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

static void explain_ranges(struct sink *out, const struct division *division) {
    const struct capacities *capacities = &division->coordinator.capacities;
    const uint64_t *borders = division->borders;
    sink_printf(out, "capacities:");
    for (size_t rank = 0; rank < capacities->count; rank++) {
        sink_printf(out, " %g", capacities->items[rank]);
    }
    sink_printf(out, "\nchunks:");
    for (size_t rank = 0; rank < capacities->count; rank++) {
        if (borders[rank] < borders[rank + 1]) {
            sink_printf(out, " %" PRIu64 "-%" PRIu64, borders[rank], borders[rank + 1] - 1);
        } else {
            sink_printf(out, " empty");
        }
    }
    sink_printf(out, "\n");
}

enum exit_status print_explanation(struct sink *out, const struct settings *settings,
                                   struct plan *plan, struct transport *transport) {
    const struct search_options *options = &settings->search;
    struct first_file file;
    if (!first_file_open(&file, options, plan->pattern)) {
        complain(program_name(), "%s: %s", options->walk.operands[0], strerror(errno));
        return STATUS_TROUBLE;
    }
    size_t nfa_states = 0;
    struct dfa *minimal = build_minimal_dfa(plan->pattern, &nfa_states);
    struct motif_set *motifs = compile_motifs(settings);
    plan->motifs = motifs;
    struct division division;
    struct preview preview;
    if (file.fd >= 0) {
        division = divide_source(settings, plan, transport, &file.source);
        preview = preview_source(plan, &options->selection, &file.source, division.workers);
    } else {
        division = divide_large_input(plan, transport);
        preview = preview_large_input(plan, &options->selection, minimal);
    }
    first_file_close(&file);

    explain_engine(out, &preview);
    sink_printf(out, "simd: %s\nthreads: %zu\nchunk-size: %zu\n", simd_name(plan->tuning.simd),
                division.threads, chunk_size_for(options->source.chunk_size, division.workers));
    if (options->selection.kind == SEARCH_MATCHES) {
        explain_filter(out, &preview);
    }
    sink_printf(out, "nfa-states: %zu\n", nfa_states);
    explain_minimal_dfa(out, plan, minimal);
    if (preview.split) {
        explain_split(out, plan->pattern->rules, preview.split,
                      options->output.format_options.rule_names);
    }
    split_free(preview.split);
    if (transport && transport->leaders) {
        explain_nodes(out, transport);
    }
    if (division.borders) {
        explain_ranges(out, &division);
    }
    division_free(&division);
    plan->motifs = NULL;
    motif_set_free(motifs);
    dfa_free(minimal);
    return STATUS_YES;
}
