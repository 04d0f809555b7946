#include "search/job.h"

#include "base/system.h"
#include "search/pipeline.h"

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
            S_ISFIFO(source->status.st_mode) &&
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
    if (job->options->flushes_lines) {
        sink_flush(job->printer.sink);
    }
    if (goes_on && chunk->error) {
        job_fail(job, chunk->error);
    }
    run->reached_end = goes_on && chunk->is_last && !chunk->error;
    const double seconds = now_if_timed(job) - started;
    hand->seconds += seconds;
    job->crew->commit_seconds += seconds;
    return goes_on && !chunk->is_last && !job->printer.sink->error;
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

uint64_t job_expected_size(const struct job *job) {
    return job->source->size == SIZE_UNKNOWN ? ASSUMED_STREAM_SIZE : job->source->size;
}

size_t job_mark_size(const struct job *job) {
    const struct bytes mark = bytes_of(UTF8_BYTE_ORDER_MARK);
    return job->options->knows_marks && bytes_start_with(job->source->head, mark) ? mark.size : 0;
}

bool job_starts_binary(const struct job *job) {
    const struct bytes head = job->source->head;
    return memchr(head.data, '\0', MIN(head.size, SOURCE_HEAD_SIZE)) != NULL;
}

void job_tell(const struct job *job, const char *format, ...) {
    struct buffer *messages = &job->outcome->messages;
    buffer_printf(messages, "%s: ", job->options->program);
    buffer_add(messages, job->printer.name);
    buffer_add(messages, bytes_of(": "));
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(messages, format, arguments);
    va_end(arguments);
    buffer_add_byte(messages, '\n');
}

void job_fail(const struct job *job, const char *reason) {
    job->outcome->failed = true;
    if (!job->options->hides_file_errors) {
        job_tell(job, "%s", reason);
    }
}

void job_list(const struct job *job) {
    if (job->options->listing ==
        (job->outcome->selected ? LIST_SELECTED_FILES : LIST_OTHER_FILES)) {
        print_name(&job->printer);
    }
}
