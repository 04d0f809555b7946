#include "search/source_search.h"

#include "search/fasta/fasta_search.h"
#include "search/hints/reading.h"
#include "search/lines/line_search.h"
#include "search/member/member.h"

#include <unistd.h>

struct file_setup file_setup_for_stdout(const struct search_options *options) {
    struct file_setup setup = {.options = options};
    if (fstat(STDOUT_FILENO, &setup.output) == 0) {
        setup.output_is_file = S_ISREG(setup.output.st_mode);
    }
    return setup;
}

struct source_options source_options_for(const struct search_options *options,
                                         const struct pattern *pattern, const char *path,
                                         size_t chunk_size) {
    struct source_options for_file = options->source;
    for_file.path = path;
    for_file.chunk_size = chunk_size;
    // A pattern that names the bytes of a byte-order mark is looking for them.
    for_file.follows_bom &= !pattern->names_raw_bytes;
    return for_file;
}

struct source_options source_options_in(const struct entry_search *search, const char *path) {
    const struct workers *workers = &search->scratch->workers;
    struct source_options options = source_options_for(
        search->setup->options, workers->plan->pattern, path, workers_chunk_size(workers));
    options.threads = search->scratch->has_one_thread ? 1 : search->scratch->decoding_threads;
    return options;
}

struct outcome outcome_for(const struct entry_search *search, struct bytes file_name) {
    return (struct outcome){.options = &search->setup->options->messages,
                            .file_name = file_name,
                            .follows_group = search->receiver->has_group};
}

void note_what_decoders_met(const struct source *source, struct outcome *outcome) {
    outcome->sections = source->sections;
    if (source_warning(source)) {
        outcome_warn(outcome, "warning: %s", source_warning(source));
    }
    if (source_damage(source) && !outcome->failed) {
        outcome_fail(outcome, source_damage(source));
    }
}

enum flow end_file_unless_stopped(const struct entry_search *search, struct outcome *outcome,
                                  enum flow flow) {
    if (flow != FLOW_GO_ON) {
        outcome_free(outcome);
        return flow;
    }
    return search->receiver->end_file(search->receiver, outcome);
}

// Even if the user has asked for threads, a small file in an archive does not start any.
static size_t threads_for(const struct file_search *file, const struct scratch *scratch) {
    const struct source *source = file->source;
    const bool is_small_and_archived =
        source->fd < 0 && is_small_file(MIN(source->size, source->likely_size), source->chunk_size);
    if (scratch->has_one_thread || is_small_and_archived) {
        return 1;
    }
    return plan_threads_for_file(file->plan, source->size);
}

void search_open_file(struct file_search *file, struct scratch *scratch) {
    chunk_loop_set_threads(&file->loop, threads_for(file, scratch));
    if (file->options->reads_fasta) {
        search_fasta(file);
    } else if (file->options->kind == SEARCH_MEMBER) {
        search_member(file, scratch->member_streams);
    } else {
        search_lines(file, &scratch->lines);
    }
}

// As POSIX asks, a seekable standard input is left just past the last line that was wanted.
// Otherwise it is used up, as GNU grep does, but -q, -l and -L do not wait for a stream.
static void leave_standard_input(const struct search_options *options,
                                 const struct file_search *file) {
    if (file->outcome->reached_max_count) {
        source_leave_at(file->source, file->outcome->selected_end);
        return;
    }
    const bool bans_quietly = options->forbids && asks_yes_or_no(&options->selection);
    const bool stops_early =
        options->exits_on_match || bans_quietly || lists_names(&options->selection);
    const bool would_wait = stops_early && file->source->reader;
    if (!would_wait && !file->outcome->failed && sink_is_open(file->results.sink)) {
        chunk_loop_flush(&file->loop);
        source_leave_at_end(file->source);
    }
}

void search_source(const struct entry_search *search, struct source *source, bool shows_name,
                   struct outcome *outcome) {
    const struct file_setup *setup = search->setup;
    const struct search_options *options = setup->options;
    struct scratch *scratch = search->scratch;
    struct file_search file;
    file_search_init(&file, options, &scratch->workers, source, search->receiver->sink, outcome);
    file.results.shows_name = shows_name;
    // Only a file whose turn it is writes to a descriptor.
    file.loop.progress = search->receiver->sink->fd < 0 ? NULL : setup->progress;
    file.loop.is_cancelled = setup->is_cancelled;
    file.hints.log = setup->hint_log;
    readings_begin(&file.hints);

    if (setup->delegate) {
        setup->delegate->search(setup->delegate, &file, scratch);
    } else {
        search_open_file(&file, scratch);
    }

    if (searches_lines(&options->selection) && source->fd == STDIN_FILENO) {
        leave_standard_input(options, &file);
    }
    note_what_decoders_met(source, outcome);
    readings_try(&file.hints, workers_own_matcher(&scratch->workers));
    file_search_free(&file);
}
