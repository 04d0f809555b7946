#include "search/file.h"

#include "input/signature.h"
#include "search/fasta/fasta_search.h"
#include "search/hints/reading.h"
#include "search/lines/line_search.h"
#include "search/member/member.h"

#include <errno.h>
#include <unistd.h>

// A file of more chunks than this is worth threads of its own.
#define CHUNKS_IN_SMALL_FILE 8

// An entry on its way to being searched.
struct visit {
    const struct file_setup *setup;
    struct scratch *scratch;
    const struct walk_entry *entry;
    struct sink *sink;
    struct outcome *outcome;
    bool is_early;

    int fd;
    struct stat status;
};

// Lines that are added to the file as it is read would be found again, without end.
static bool is_also_the_output(const struct visit *visit) {
    const struct file_setup *setup = visit->setup;
    const struct selection_options *selection = &setup->options->selection;
    const bool reads_on = selection->kind == SEARCH_MATCHES || selection->failures.keeps_going;
    const bool prints_many_lines =
        reads_on && lists_results(selection) && selection->listing.max_count > 1;
    return setup->output_is_file && prints_many_lines &&
           visit->status.st_dev == setup->output.st_dev &&
           visit->status.st_ino == setup->output.st_ino;
}

static bool shows_name(const struct search_options *options, const struct walk_entry *entry) {
    if (options->output.naming != NAMES_IF_SEVERAL) {
        return options->output.naming == NAMES_ALWAYS;
    }
    return tests_whole_files(&options->selection) || options->walk.operand_count > 1 ||
           entry->directory;
}

static bool looks_compressed(int fd) {
    uint8_t start[16];
    const ssize_t size = pread(fd, start, sizeof start, 0);
    return size == sizeof start && compression_signature((struct bytes){start, sizeof start});
}

// Compressed files are best searched side by side at any size, unless threads can share one.
static bool suits_one_thread(const struct visit *visit) {
    if (!S_ISREG(visit->status.st_mode) || visit->status.st_size == 0) {
        return false;
    }
    const size_t chunk_size = workers_chunk_size(&visit->scratch->workers);
    if ((uint64_t)visit->status.st_size / CHUNKS_IN_SMALL_FILE <= chunk_size) {
        return true;
    }
    if (!visit->setup->options->source.decompresses || !looks_compressed(visit->fd)) {
        return false;
    }
    const struct source_options in_turn = {
        .chunk_size = chunk_size,
        .threads = plan_threads(visit->scratch->workers.plan, SIZE_UNKNOWN)};
    return !source_would_decode_in_parallel(visit->fd, (uint64_t)visit->status.st_size, &in_turn);
}

static void search_with_threads(struct file_search *file, struct scratch *scratch, size_t threads) {
    chunk_loop_set_threads(&file->loop, threads);
    if (file->options->reads_fasta) {
        search_fasta(file);
    } else if (file->options->kind == SEARCH_MEMBER) {
        search_member(file, scratch->member_streams);
    } else {
        search_lines(file, &scratch->lines);
    }
}

void search_open_file(struct file_search *file, struct scratch *scratch) {
    search_with_threads(file, scratch, plan_threads_for_file(file->plan, file->source->size));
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

static void report_what_decoders_met(const struct source *source, struct outcome *outcome) {
    if (source_warning(source)) {
        outcome_warn(outcome, "warning: %s", source_warning(source));
    }
    if (source_damage(source) && !outcome->failed) {
        outcome_fail(outcome, source_damage(source));
    }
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

static void open_source(const struct visit *visit, struct source *source) {
    const struct workers *workers = &visit->scratch->workers;
    const char *path = visit->entry->kind == WALK_STDIN ? NULL : visit->entry->path;
    struct source_options options = source_options_for(
        visit->setup->options, workers->plan->pattern, path, workers_chunk_size(workers));
    if (options.decompresses && !visit->is_early) {
        options.threads = plan_threads(workers->plan, SIZE_UNKNOWN);
    }
    source_open(source, visit->fd, &visit->status, &options, &visit->scratch->head);
}

static void search_descriptor(const struct visit *visit) {
    const struct file_setup *setup = visit->setup;
    const struct search_options *options = setup->options;
    struct scratch *scratch = visit->scratch;
    struct source source;
    open_source(visit, &source);
    struct file_search file;
    file_search_init(&file, options, &scratch->workers, &source, visit->sink, visit->outcome);
    file.results.shows_name = shows_name(options, visit->entry);
    file.loop.progress = visit->is_early ? NULL : setup->progress;
    file.loop.is_cancelled = setup->is_cancelled;
    file.hints.log = setup->hint_log;
    readings_begin(&file.hints);

    if (visit->is_early) {
        search_with_threads(&file, scratch, 1);
    } else if (setup->delegate) {
        setup->delegate->search(setup->delegate, &file, scratch);
    } else {
        search_open_file(&file, scratch);
    }

    if (searches_lines(&options->selection) && visit->fd == STDIN_FILENO) {
        leave_standard_input(options, &file);
    }
    report_what_decoders_met(&source, visit->outcome);
    visit->outcome->sections = source.sections;
    readings_try(&file.hints, workers_own_matcher(&scratch->workers));
    file_search_free(&file);
    source_close(&source);
}

// Sets the visit's descriptor, which may be -1, and its status. Returns zero or an errno.
static int open_entry(struct visit *visit) {
    const struct walk_entry *entry = visit->entry;
    if (entry->kind == WALK_ERROR) {
        visit->fd = -1;
        return entry->error;
    }
    visit->fd = entry->kind == WALK_STDIN ? STDIN_FILENO : walk_entry_open(entry);
    if (visit->fd < 0) {
        return errno;
    }
    return fstat(visit->fd, &visit->status) == 0 ? 0 : errno;
}

// Returns false if the entry is left for its turn.
static bool open_and_search(struct visit *visit) {
    const int error = open_entry(visit);
    bool is_left = false;
    if (error == EMFILE && visit->is_early) {
        is_left = true; // other threads may be holding the descriptors that this one needs
    } else if (error) {
        outcome_fail(visit->outcome, strerror(error));
    } else if (is_also_the_output(visit)) {
        outcome_fail(visit->outcome, "input file is also the output");
    } else {
        is_left = visit->is_early && !suits_one_thread(visit);
        if (!is_left) {
            search_descriptor(visit);
        }
    }
    if (visit->fd >= 0 && visit->entry->kind != WALK_STDIN) {
        close(visit->fd);
    }
    return !is_left;
}

// Passes over a file that git does not keep. Returns false if the entry is left for its turn, so
// that a problem with the git index is told at the same place with any number of threads.
static bool pass_over(const struct visit *visit, enum standing standing) {
    visit->outcome->is_skipped = true;
    if (standing == STANDING_IGNORED) {
        return true;
    }
    if (visit->is_early) {
        return false;
    }
    const struct git_problem *problem = ignore_scope_take_problem(visit->entry->scope);
    if (problem) {
        visit->outcome->file_name = bytes_of(problem->path);
        outcome_fail(visit->outcome, problem->reason);
    }
    return true;
}

// Returns false if the entry is left for its turn.
static bool visit_entry(struct visit *visit) {
    const struct search_options *options = visit->setup->options;
    const struct delegate *delegate = visit->setup->delegate;
    const struct walk_entry *entry = visit->entry;
    struct outcome *outcome = visit->outcome;
    outcome->options = &options->messages;
    outcome->file_name =
        bytes_of(entry->kind == WALK_STDIN ? options->output.stdin_label : entry->path);
    if (entry->kind == WALK_LOOP) {
        outcome->is_skipped = true;
        outcome_warn(outcome, "warning: recursive directory loop");
        return true;
    }
    if (entry->kind == WALK_GIT_PROBLEM) {
        outcome_fail(outcome, entry->reason);
        return true;
    }
    const enum standing standing = ignore_scope_judge_file(entry->scope, entry->path);
    if (standing != STANDING_KEPT) {
        return pass_over(visit, standing);
    }
    const char *refusal = delegate ? delegate->refusal(delegate, entry) : NULL;
    if (refusal) {
        outcome_fail(outcome, refusal);
        return true;
    }
    return open_and_search(visit);
}

void search_file(const struct file_setup *setup, struct scratch *scratch,
                 const struct walk_entry *entry, struct sink *sink, struct outcome *outcome) {
    visit_entry(&(struct visit){
        .setup = setup, .scratch = scratch, .entry = entry, .sink = sink, .outcome = outcome});
}

bool search_file_early(const struct file_setup *setup, struct scratch *scratch,
                       const struct walk_entry *entry, struct sink *sink, struct outcome *outcome) {
    // Opening or reading such an entry may wait, or take input that an earlier one should get.
    if (entry->kind == WALK_STDIN || entry->kind == WALK_SPECIAL) {
        return false;
    }
    return visit_entry(&(struct visit){.setup = setup,
                                       .scratch = scratch,
                                       .entry = entry,
                                       .sink = sink,
                                       .outcome = outcome,
                                       .is_early = true});
}
