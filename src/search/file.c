#include "search/file.h"

#include <errno.h>
#include <unistd.h>

// A chunk should stay in the L2 cache from its read to its last pass. An odd number of pages makes
// 64 lanes an odd number of cache lines long, which spreads them over the L1 cache.
#define PAGE (4 * KIB)
#define CHUNK_SIZE (65 * PAGE)
#define SMALLEST_CHUNK_SIZE (9 * PAGE)
#define MEMORY_FOR_CHUNKS (20 * MIB)
// A file of more chunks than this is worth the threads of its own.
#define CHUNKS_IN_SMALL_FILE 8

size_t chunk_size_for(const struct search_options *options, size_t threads) {
    if (options->source.chunk_size > 0) {
        return MIN(options->source.chunk_size, SOURCE_LARGEST_CHUNK);
    }
    const size_t share = (MEMORY_FOR_CHUNKS / (threads * SLOTS_PER_WORKER) / PAGE | 1) * PAGE;
    return MAX(MIN(share, CHUNK_SIZE), SMALLEST_CHUNK_SIZE);
}

// Lines that are added to the file as it is read would be found again, without end.
static bool feeds_itself(const struct file_context *context, const struct stat *status) {
    const struct search_options *options = context->options;
    return context->output_is_file && options->job == JOB_LINES &&
           options->listing == LIST_RESULTS && options->max_count > 1 &&
           status->st_dev == context->output.st_dev && status->st_ino == context->output.st_ino;
}

static bool shows_name(const struct search_options *options, const struct entry *entry) {
    if (options->naming != NAMES_IF_SEVERAL) {
        return options->naming == NAMES_ALWAYS;
    }
    return options->job == JOB_MEMBER || options->walk.operand_count > 1 || entry->directory;
}

static void search_descriptor(struct job *job, int fd, const struct stat *status, bool alone) {
    struct source_options how = job->options->source;
    struct source source;
    how.chunk_size = chunk_size_for(job->options, job->crew->sharers);
    source_open(&source, fd, status, &how, &job->crew->head);
    job->source = &source;
    job->threads = alone ? 1 : plan_threads(job->crew->plan, source.size);
    if (job->threads > 1 && !source_share(&source)) {
        job->threads = 1;
    }
    crew_hire(job->crew, job->threads);
    source.chunk_size = chunk_size_for(job->options, job->crew->sharers);
    if (job->options->job == JOB_MEMBER) {
        search_member(job);
    } else {
        search_lines(job);
    }
    source_close(&source);
    job->source = NULL;
}

bool search_file(const struct file_context *context, struct crew *crew, const struct entry *entry,
                 struct sink *sink, struct outcome *outcome, bool may_decline) {
    const struct search_options *options = context->options;
    const bool is_stdin = entry->kind == ENTRY_STDIN;
    if (may_decline && (is_stdin || entry->kind == ENTRY_SPECIAL)) {
        return false;
    }
    struct job job = {.options = options,
                      .crew = crew,
                      .printer = {&options->format, sink,
                                  bytes_of(is_stdin ? options->stdin_label : entry->path),
                                  shows_name(options, entry), 0},
                      .outcome = outcome};
    if (entry->kind == ENTRY_LOOP) {
        outcome->is_skipped = true;
        if (!options->hides_file_errors) {
            job_tell(&job, "warning: recursive directory loop");
        }
        return true;
    }
    errno = entry->error;
    const int fd = entry->kind == ENTRY_ERROR ? -1 : is_stdin ? STDIN_FILENO : entry_open(entry);
    struct stat status;
    bool accepted = true;
    if (fd < 0 || fstat(fd, &status) != 0) {
        // Other workers may be holding the descriptors that this one needs.
        accepted = !(may_decline && errno == EMFILE);
        if (accepted) {
            job_fail(&job, strerror(errno));
        }
    } else if (feeds_itself(context, &status)) {
        job_fail(&job, "input file is also the output");
    } else if (may_decline && (!S_ISREG(status.st_mode) || status.st_size == 0 ||
                               (uint64_t)status.st_size / CHUNKS_IN_SMALL_FILE >
                                   chunk_size_for(options, crew->sharers))) {
        accepted = false;
    } else {
        printer_fit_numbers(&job.printer,
                            S_ISREG(status.st_mode) ? (uint64_t)status.st_size : SIZE_UNKNOWN);
        search_descriptor(&job, fd, &status, may_decline);
    }
    if (fd >= 0 && !is_stdin) {
        close(fd);
    }
    return accepted;
}
