#include "search/file_search.h"

#include "base/message.h"
#include "base/pipeline.h"
#include "base/system.h"

#include <unistd.h>

// A chunk should stay in the L2 cache from its read to its last pass. An odd number of pages makes
// 64 lanes an odd number of cache lines long, which spreads them over the L1 cache.
#define PAGE (4 * KIB)
#define CHUNK_SIZE (65 * PAGE)
#define SMALLEST_CHUNK_SIZE (9 * PAGE)
#define MEMORY_FOR_CHUNKS (20 * MIB)
// A stream that has outlasted its head is taken to be about this long.
#define ASSUMED_STREAM_SIZE (64 * MIB)
// Most streams are short. Whether one needs threads is asked again after each so many chunks.
#define TRIAL_CHUNKS 16
#define PIPE_PATIENCE 2

struct running_job {
    struct job *job;
    const struct job_stages *stages;
    bool reached_end;
    // While a stream is on trial, with one worker.
    bool is_on_trial;
    double trial_started;
    double seconds_reading;
};

static double now_if_timed(const struct job *job) {
    return job->options->shows_stats ? clock_seconds() : 0;
}

static bool claim(void *context, size_t slot) {
    struct running_job *run = context;
    const double started = run->is_on_trial ? clock_seconds() : 0;
    const bool claimed = source_claim(run->job->source, &run->job->crew->slots[slot].chunk);
    if (run->is_on_trial) {
        run->seconds_reading += clock_seconds() - started;
    }
    return claimed;
}

// A pipe's writer needs a CPU too. While one worker mostly waits for it, more would only slow it.
static bool wants_help(void *context) {
    struct running_job *run = context;
    const struct source *source = run->job->source;
    if (run->is_on_trial && source->chunks_claimed % TRIAL_CHUNKS == 0) {
        const double now = clock_seconds();
        const double busy = now - run->trial_started - run->seconds_reading;
        run->is_on_trial =
            S_ISFIFO(source->status.st_mode) && !source->is_decoded &&
            busy * (double)(run->job->threads - 1) < run->seconds_reading * PIPE_PATIENCE;
        run->trial_started = now;
        run->seconds_reading = 0;
    }
    return !run->is_on_trial;
}

static void work(void *context, size_t slot, size_t worker) {
    const struct running_job *run = context;
    struct hand *hand = &run->job->crew->hands[worker];
    struct chunk *chunk = &run->job->crew->slots[slot].chunk;
    const double started = now_if_timed(run->job);
    source_load(run->job->source, chunk);
    run->stages->work(run->stages->context, slot, &hand->matcher);
    hand->bytes += chunk->text.size;
    hand->seconds += now_if_timed(run->job) - started;
}

static bool commit(void *context, size_t slot, size_t worker) {
    struct running_job *run = context;
    const struct job *job = run->job;
    struct hand *hand = &job->crew->hands[worker];
    const struct chunk *chunk = &job->crew->slots[slot].chunk;
    const double started = now_if_timed(job);
    const bool goes_on = run->stages->commit(run->stages->context, slot, &hand->matcher);
    const bool is_wanted = job_keep_up(job, chunk->offset + chunk->text.size);
    if (goes_on && chunk->error) {
        job_fail(job, chunk->error);
    }
    run->reached_end = goes_on && chunk->is_last && !chunk->error;
    const double seconds = now_if_timed(job) - started;
    hand->seconds += seconds;
    job->crew->commit_seconds += seconds;
    return goes_on && !chunk->is_last && is_wanted;
}

static void interrupt(void *context) {
    source_interrupt(((struct running_job *)context)->job->source);
}

bool job_run(struct job *job, const struct job_stages *stages) {
    struct running_job run = {.job = job, .stages = stages};
    if (job->threads > 1 && job->source->size == SIZE_UNKNOWN &&
        job->crew->plan->tuning.threads == 0) {
        run.is_on_trial = true;
        run.trial_started = clock_seconds();
    }
    pipeline_run(&(struct pipeline){.context = &run,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = interrupt,
                                    .wants_help = wants_help,
                                    .workers = job->threads,
                                    .slots_per_worker = SLOTS_PER_WORKER});
    return run.reached_end;
}

bool job_keep_up(const struct job *job, uint64_t done) {
    struct sink *sink = job->printer.sink;
    const struct source *source = job->source;
    if (job->options->flushes_lines) {
        sink_flush(sink);
    }
    if (source->size == SIZE_UNKNOWN && !S_ISREG(source->status.st_mode) &&
        job->options->listing == LIST_RESULTS &&
        (job->options->job == JOB_LINES || job->options->reads_fasta)) {
        sink_keep_up(sink);
    }
    job->outcome->bytes = done;
    progress_advance(job->progress, done, source->size);
    return sink_is_open(sink) && !(job->is_cancelled && atomic_load(job->is_cancelled));
}

size_t chunk_size_for(const struct search_options *options, size_t threads) {
    if (options->source.chunk_size > 0) {
        return MIN(options->source.chunk_size, SOURCE_LARGEST_CHUNK);
    }
    const size_t share = (MEMORY_FOR_CHUNKS / (threads * SLOTS_PER_WORKER) / PAGE | 1) * PAGE;
    return MAX(MIN(share, CHUNK_SIZE), SMALLEST_CHUNK_SIZE);
}

void job_staff(struct job *job, size_t threads) {
    job->threads = threads > 1 && source_share(job->source) ? threads : 1;
    crew_hire(job->crew, job->threads);
    job->source->chunk_size = chunk_size_for(job->options, job->crew->sharers);
}

void job_take_range(const struct job *job, struct range range) {
    struct source *source = job->source;
    const char *error = NULL;
    // From here on, a file that ends early is an error.
    source_narrow(source, range);
    if (job->options->job == JOB_LINES) {
        const uint8_t terminator = (uint8_t)job->crew->plan->pattern->options.terminator;
        range.start = source_find_line(source, range, terminator, &error);
        if (range.start < range.end) {
            range.end = source_find_line(source, (struct range){range.end, source->size},
                                         terminator, &error);
        }
        source_narrow(source, range);
    }
    if (error) {
        job_fail(job, error);
    }
}

uint64_t job_expected_size(const struct job *job) {
    return job->source->size == SIZE_UNKNOWN ? ASSUMED_STREAM_SIZE : job->source->size;
}

size_t job_bom_size(const struct job *job) {
    const struct bytes bom = bytes_of(UTF8_BYTE_ORDER_MARK);
    return job->options->knows_bom && bytes_start_with(job->source->head, bom) ? bom.size : 0;
}

bool job_starts_binary(const struct job *job) {
    const struct bytes head = job->source->head;
    return memchr(head.data, '\0', MIN(head.size, SOURCE_HEAD_SIZE)) != NULL;
}

void outcome_flush(struct outcome *outcome, struct sink *output, struct progress *progress) {
    sink_flush(output);
    progress_make_way(progress, buffer_bytes(&outcome->messages));
    write_fully(STDERR_FILENO, buffer_bytes(&outcome->messages));
    outcome->messages.count = 0;
}

void outcome_free(struct outcome *outcome) {
    free(outcome->messages.items);
    free(outcome->hints.proposals.items);
}

__attribute__((format(printf, 3, 0))) static void
add_message(const struct job *job, struct buffer *text, const char *format, va_list arguments) {
    buffer_printf(text, "%s: ", job->options->program);
    buffer_add(text, job->printer.name);
    buffer_add(text, bytes_of(": "));
    buffer_vprintf(text, format, arguments);
    buffer_add_byte(text, '\n');
}

void job_tell(const struct job *job, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_message(job, &job->outcome->messages, format, arguments);
    va_end(arguments);
}

bool job_wants_hint(const struct job *job, enum hint_cause cause) {
    return hint_is_open(job->hint_log, &job->outcome->hints, cause);
}

__attribute__((format(printf, 4, 0))) static void propose(const struct job *job,
                                                          enum hint_cause cause,
                                                          enum hint_condition condition,
                                                          const char *format, va_list arguments) {
    struct buffer line = {0};
    add_message(job, &line, format, arguments);
    hints_propose(&job->outcome->hints, cause, condition, buffer_bytes(&line));
    free(line.items);
}

void job_hint(const struct job *job, enum hint_cause cause, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    propose(job, cause, HINT_WITHIN_BUDGET, format, arguments);
    va_end(arguments);
}

void job_hint_if(const struct job *job, enum hint_cause cause, enum hint_condition condition,
                 const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    propose(job, cause, condition, format, arguments);
    va_end(arguments);
}

void job_fail(const struct job *job, const char *reason) {
    job->outcome->failed = true;
    if (!job->options->hides_file_errors) {
        job_tell(job, "%s", reason);
    }
}

bool job_abort(const struct job *job, const char *reason) {
    job_tell(job, "%s", reason);
    job->outcome->failed = true;
    job->outcome->is_fatal = true;
    return false;
}

void job_list(const struct job *job) {
    if (job->options->listing ==
        (job->outcome->selected ? LIST_SELECTED_FILES : LIST_OTHER_FILES)) {
        print_name(&job->printer);
    }
}

void job_add_outcome(const struct job *job, struct buffer *message) {
    MESSAGE_ADD(message, job->outcome->failed);
    message_add_text(message, buffer_bytes(&job->outcome->messages));
}

bool job_take_outcome(const struct job *job, struct bytes *message) {
    bool failed = false;
    MESSAGE_TAKE(message, failed);
    buffer_add(&job->outcome->messages, message_take_text(message));
    job->outcome->failed |= failed;
    job->outcome->is_fatal |= failed;
    return !failed;
}
