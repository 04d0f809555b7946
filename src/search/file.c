#include "search/file.h"

#include "input/signature.h"
#include "search/fasta/fasta_search.h"
#include "search/hints/reading.h"
#include "search/lines/line_search.h"
#include "search/member/member.h"

#include <errno.h>
#include <unistd.h>

// A file of more chunks than this is worth the threads of its own.
#define CHUNKS_IN_SMALL_FILE 8

// Lines that are added to the file as it is read would be found again, without end.
static bool feeds_itself(const struct file_context *context, const struct stat *status) {
    const struct search_options *options = context->options;
    return context->output_is_file && options->selection.kind == SEARCH_LINES &&
           options->selection.listing.kind == LIST_RESULTS &&
           options->selection.listing.max_count > 1 && status->st_dev == context->output.st_dev &&
           status->st_ino == context->output.st_ino;
}

static bool shows_name(const struct search_options *options, const struct entry *entry) {
    if (options->output.naming != NAMES_IF_SEVERAL) {
        return options->output.naming == NAMES_ALWAYS;
    }
    return (options->selection.kind == SEARCH_MEMBER && !options->selection.reads_fasta) ||
           options->walk.operand_count > 1 || entry->directory;
}

// Decompression is one thread's work, so such files are best searched side by side at any size.
static bool suits_one_thread(const struct file_search *file, int fd, const struct stat *status) {
    if (!S_ISREG(status->st_mode) || status->st_size == 0) {
        return false;
    }
    if ((uint64_t)status->st_size / CHUNKS_IN_SMALL_FILE <=
        chunk_size_for(file->options->source.chunk_size, file->workers->sharers)) {
        return true;
    }
    uint8_t start[16];
    return file->options->source.decompresses &&
           pread(fd, start, sizeof start, 0) == sizeof start &&
           compression_signature((struct bytes){start, sizeof start});
}

static size_t threads_for(const struct file_search *file) {
    const struct plan *plan = file->workers->plan;
    const uint64_t size = file->source->size;
    // Each motif is a search of its own.
    const uint64_t passes = plan->motifs && size < UINT32_MAX ? plan->motifs->count / 16 + 1 : 1;
    return plan_threads(plan, size * passes);
}

static void search_with_threads(struct file_search *file, size_t threads) {
    file_set_threads(file, threads);
    if (file->options->selection.reads_fasta) {
        search_fasta(file);
    } else if (file->options->selection.kind == SEARCH_MEMBER) {
        search_member(file, &file->workers->stream);
    } else {
        search_lines(file, &file->workers->lines);
    }
}

void search_open_file(struct file_search *file) {
    search_with_threads(file, threads_for(file));
}

// As POSIX asks, a seekable standard input is left just past the last line that was wanted.
// Otherwise it is used up, as GNU grep does, but -q, -l and -L do not wait for a stream.
static void leave_standard_input(const struct search_options *options,
                                 const struct file_search *file) {
    if (file->outcome->reached_max_count) {
        source_leave_at(file->source, file->outcome->selected_end);
        return;
    }
    const enum listing_kind listing = options->selection.listing.kind;
    const bool stops_early =
        options->exits_on_match || listing == LIST_SELECTED_FILES || listing == LIST_OTHER_FILES;
    const bool would_wait = stops_early && file->source->reader;
    if (!would_wait && !file->outcome->failed && sink_is_open(file->results.sink)) {
        outcome_flush(file->outcome, file->results.sink, file->progress);
        source_leave_at_end(file->source);
    }
}

static void report_what_decoders_met(const struct file_search *file) {
    if (source_warning(file->source)) {
        outcome_warn(file->outcome, "warning: %s", source_warning(file->source));
    }
    if (source_damage(file->source) && !file->outcome->failed) {
        outcome_fail(file->outcome, source_damage(file->source));
    }
}

static void search_descriptor(const struct file_context *context, struct file_search *file,
                              const struct entry *entry, int fd, const struct stat *status,
                              bool alone) {
    struct source_options how = file->options->source;
    struct source source;
    how.chunk_size = chunk_size_for(file->options->source.chunk_size, file->workers->sharers);
    how.path = entry->kind == ENTRY_STDIN ? NULL : entry->path;
    how.follows_bom &= !file->workers->plan->pattern->names_raw_bytes;
    source_open(&source, fd, status, &how, &file->workers->head);
    file->source = &source;
    const bool has_size = S_ISREG(status->st_mode) && !source.is_decoded;
    file->results.file_size = has_size ? (uint64_t)status->st_size : SIZE_UNKNOWN;
    file->hints.source = &source;
    readings_begin(&file->hints);
    if (alone) {
        search_with_threads(file, 1);
    } else if (context->delegate) {
        context->delegate->search(context->delegate, file);
    } else {
        search_open_file(file);
    }
    const struct selection_options *selection = &file->options->selection;
    if (selection->kind == SEARCH_LINES && !selection->reads_fasta && fd == STDIN_FILENO) {
        leave_standard_input(file->options, file);
    }
    report_what_decoders_met(file);
    readings_try(&file->hints, &file->workers->each[0].matcher);
    odd_lines_free(&file->hints.odd_lines);
    source_close(&source);
    file->source = NULL;
}

// Returns a descriptor, or -1 with errno set.
static int open_entry(const struct entry *entry) {
    if (entry->kind == ENTRY_ERROR) {
        errno = entry->error;
        return -1;
    }
    return entry->kind == ENTRY_STDIN ? STDIN_FILENO : entry_open(entry);
}

static bool search_entry(const struct file_context *context, struct file_search *file,
                         const struct entry *entry, bool may_decline) {
    const int fd = open_entry(entry);
    struct stat status;
    bool accepted = true;
    if (fd < 0 || fstat(fd, &status) != 0) {
        // Other workers may be holding the descriptors that this one needs.
        accepted = !(may_decline && errno == EMFILE);
        if (accepted) {
            outcome_fail(file->outcome, strerror(errno));
        }
    } else if (feeds_itself(context, &status)) {
        outcome_fail(file->outcome, "input file is also the output");
    } else if (may_decline && !suits_one_thread(file, fd, &status)) {
        accepted = false;
    } else {
        search_descriptor(context, file, entry, fd, &status, may_decline);
    }
    if (fd >= 0 && entry->kind != ENTRY_STDIN) {
        close(fd);
    }
    return accepted;
}

bool search_file(const struct file_context *context, struct workers *workers,
                 const struct entry *entry, struct sink *sink, struct outcome *outcome,
                 bool may_decline) {
    const struct search_options *options = context->options;
    const bool is_stdin = entry->kind == ENTRY_STDIN;
    if (may_decline && (is_stdin || entry->kind == ENTRY_SPECIAL)) {
        return false;
    }
    struct file_search file = {
        .options = options,
        .workers = workers,
        .results = {.format = options->output.format,
                    .options = &options->output.format_options,
                    .sink = sink,
                    .file_name = bytes_of(is_stdin ? options->output.stdin_label : entry->path),
                    .shows_name = shows_name(options, entry)},
        .outcome = outcome,
        .hints = {.options = &options->hints,
                  .selection = &options->selection,
                  .source_options = &options->source,
                  .only_matches = options->output.format_options.only_matches,
                  .is_watched = options->output.flushes_lines,
                  .plan = workers->plan,
                  .outcome = outcome,
                  .log = context->hint_log},
        .progress = may_decline ? NULL : context->progress,
        .is_cancelled = context->is_cancelled};
    outcome->options = &options->messages;
    outcome->file_name = file.results.file_name;
    if (entry->kind == ENTRY_LOOP) {
        outcome->is_skipped = true;
        outcome_warn(outcome, "warning: recursive directory loop");
        return true;
    }
    const char *refusal =
        context->delegate ? context->delegate->refusal(context->delegate, entry) : NULL;
    if (refusal) {
        outcome_fail(outcome, refusal);
        return true;
    }
    return search_entry(context, &file, entry, may_decline);
}
