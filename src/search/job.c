#include "search/job.h"

#include "base/system.h"
#include "search/pipeline.h"

// A stream that has outlasted its head is taken to be about this long.
#define ASSUMED_STREAM_SIZE (64 * MIB)
// Most streams are short. One gets its threads after this many chunks.
#define SOLO_CHUNKS 8

struct running_job {
    struct job *job;
    const struct job_stages *stages;
    bool reached_end;
};

static double now_if_timed(const struct job *job) {
    return job->options->shows_stats ? clock_seconds() : 0;
}

static bool claim(void *context, size_t slot) {
    const struct job *job = ((struct running_job *)context)->job;
    return source_claim(job->source, &job->crew->slots[slot].chunk);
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
    struct running_job run = {job, stages, false};
    const bool on_trial = job->source->size == SIZE_UNKNOWN && job->crew->plan->tuning.threads == 0;
    pipeline_run(&(struct pipeline){.context = &run,
                                    .claim = claim,
                                    .work = work,
                                    .commit = commit,
                                    .interrupt = interrupt,
                                    .workers = job->threads,
                                    .slots_per_worker = SLOTS_PER_WORKER,
                                    .solo_tasks = on_trial ? SOLO_CHUNKS : 0});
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
