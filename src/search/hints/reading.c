#include "search/hints/reading.h"

#include "search/hints/binary_reading.h"
#include "search/hints/text_reading.h"
#include "search/lines/chunk_scan.h"

#include <stdlib.h>

#define SAMPLE_SIZE MIB
// Looking at a byte, to see whether it is odd, costs about this many times less than trying it.
#define LOOKS_PER_TRY 16

// A helper has no log. It takes odd lines in any case, and the chief decides.
void readings_begin(struct job *job) {
    const struct plan *plan = job->crew->plan;
    const int terminator = plan->pattern->options.terminator;
    const bool may_try = !job->hint_log || hint_budget_lasts(job->hint_log);
    odd_lines_init(&job->odd_lines, plan->scans, may_try ? text_oddities(job) : 0,
                   terminator == NO_TERMINATOR ? '\n' : (uint8_t)terminator, SAMPLE_SIZE);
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
    struct bytes text = bytes_slice(source->head, 0, MIN(source->head.size, SOURCE_HEAD_SIZE));
    struct trial trial = {job, matcher, !source->head_is_all || text.size < source->head.size};
    if (!is_member && trial.is_partial) {
        trial.is_partial = !source_peek(source, 0, SAMPLE_SIZE, &start);
        text = buffer_bytes(&start);
        job->outcome->hints.bytes_tried += text.size / LOOKS_PER_TRY;
    }
    const size_t nul = bytes_find(text, 0, '\0');
    if (nul < text.size) {
        odd_lines_note_nul(&job->odd_lines, nul, true);
    } else if (odd_lines_would_take(&job->odd_lines, text)) {
        text.size -= trial.is_partial ? utf8_unfinished(text) : 0;
        text.size -= trial.is_partial && text.size > 0 && text.data[text.size - 1] == '\r';
        text_readings_try(&trial, text);
    }
    free(start.items);
}

static void try_text(struct job *job, struct matcher *matcher) {
    const struct odd_lines *odd = &job->odd_lines;
    if (job->options->job == JOB_MEMBER) {
        try_start_of_file(job, matcher);
        return;
    }
    if (odd->non_ascii_end > 0) {
        job->outcome->hints.bytes_tried +=
            MIN(job->outcome->bytes, odd->non_ascii_reach) / LOOKS_PER_TRY;
    }
    if (odd->text.count > 0) {
        text_readings_try(&(struct trial){job, matcher, false}, buffer_bytes(&odd->text));
    }
}

// A file that could not be read has no answer to change. But FASTA that is compressed or in UTF-16
// is an error, which a hint explains; and FASTA that can be read has no text but its letters.
static bool may_need_hint(const struct job *job) {
    return job->options->reads_fasta ? job->outcome->failed : !job->outcome->failed;
}

void readings_try(struct job *job) {
    if (!job->options->hints.are_wanted || !may_need_hint(job)) {
        return;
    }
    struct matcher *matcher = &job->crew->hands[0].matcher;
    const struct trial trial = {job, matcher, false};
    if (compressed_reading_try(&trial)) {
        return;
    }
    const bool is_lines = job->options->job == JOB_LINES && !job->options->reads_fasta;
    const bool is_binary = is_lines ? lines_start_binary(job) : job_starts_binary(job);
    if (is_binary) {
        odd_lines_note_nul(&job->odd_lines, bytes_find(job->source->head, 0, '\0'), true);
    } else if (job->odd_lines.oddities != 0) {
        try_text(job, matcher);
    }
    if (job->odd_lines.has_met_nul && job_wants_hint(job, HINT_UTF16)) {
        utf16_reading_try(&trial, job->odd_lines.first_nul);
    }
}
