#include "search/reading.h"

#include "search/binary_reading.h"
#include "search/text_reading.h"

#include <stdlib.h>

// Reading a sample another way takes a few nanoseconds a byte, and a search a tenth of one. So the
// n-th file of a run gets only an n-th of the first one's room, and a tree of odd files stays fast.
#define FIRST_SAMPLE_ROOM MIB
#define LEAST_SAMPLE_ROOM KIB

static size_t sample_room(const struct job *job) {
    return (size_t)MAX(FIRST_SAMPLE_ROOM / (job->file_index + 1), LEAST_SAMPLE_ROOM);
}

void readings_begin(struct job *job) {
    const struct plan *plan = job->crew->plan;
    const int terminator = plan->pattern->options.terminator;
    odd_lines_init(&job->odd_lines, plan->scans, text_oddities(job),
                   terminator == NO_TERMINATOR ? '\n' : (uint8_t)terminator, sample_room(job));
}

void readings_keep_up(struct job *job, struct matcher *matcher) {
    const struct search_options *options = job->options;
    const bool is_watched = options->flushes_lines && options->listing == LIST_RESULTS &&
                            options->max_count == NO_LIMIT && !S_ISREG(job->source->status.st_mode);
    if (job->odd_lines.text.count == 0 || !is_watched || !job->hint_log) {
        return;
    }
    text_readings_try(&(struct trial){job, matcher, false}, buffer_bytes(&job->odd_lines.text));
    odd_lines_forget(&job->odd_lines);
    hints_give(job->hint_log, &job->outcome->hints, &job->outcome->messages);
    if (job->outcome->messages.count > 0) {
        outcome_flush(job->outcome, job->printer.sink, job->progress);
    }
}

// Membership needs its text in one piece, so its sample is the start of the file. It takes no
// census as it goes, and only a file that fails is worth reading a second time.
static void try_start_of_file(struct job *job, struct matcher *matcher) {
    const struct source *source = job->source;
    const bool is_member = job->outcome->selected != job->options->inverts;
    struct buffer start = {0};
    struct trial trial = {job, matcher, !source->head_is_all};
    struct bytes text = source->head;
    if (!is_member && !source->head_is_all && sample_room(job) > text.size) {
        trial.is_partial = !source_peek(source, 0, sample_room(job), &start);
        text = buffer_bytes(&start);
    }
    const size_t nul = bytes_find(text, 0, '\0');
    if (nul < text.size) {
        odd_lines_stop_at_nul(&job->odd_lines, nul);
    } else if (odd_lines_would_take(&job->odd_lines, text)) {
        text.size -= trial.is_partial ? utf8_unfinished(text) : 0;
        text.size -= trial.is_partial && text.size > 0 && text.data[text.size - 1] == '\r';
        text_readings_try(&trial, text);
    }
    free(start.items);
}

void readings_try(struct job *job) {
    const struct search_options *options = job->options;
    // FASTA that is compressed or in UTF-16 is an error, which a hint explains.
    if (!options->hints.are_wanted || job->outcome->failed != options->reads_fasta) {
        return;
    }
    struct matcher *matcher = &job->crew->hands[0].matcher;
    const struct trial trial = {job, matcher, false};
    if (compressed_reading_try(&trial, sample_room(job))) {
        return;
    }
    if (job_starts_binary(job) && job->odd_lines.terminator != '\0') {
        odd_lines_stop_at_nul(&job->odd_lines, bytes_find(job->source->head, 0, '\0'));
    } else if (options->job == JOB_MEMBER && !options->reads_fasta) {
        try_start_of_file(job, matcher);
    } else if (job->odd_lines.text.count > 0) {
        text_readings_try(&trial, buffer_bytes(&job->odd_lines.text));
    }
    if (job->odd_lines.has_met_nul) {
        utf16_reading_try(&trial, job->odd_lines.first_nul, sample_room(job));
    }
}
