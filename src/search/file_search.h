// The search of one open file: what the kinds of job share.
#ifndef PDGREP_SEARCH_FILE_SEARCH_H
#define PDGREP_SEARCH_FILE_SEARCH_H

#include "search/hints/hint.h"
#include "search/hints/odd_lines.h"
#include "search/options.h"
#include "search/workers.h"

// What a file adds to the whole search, besides its output.
struct outcome {
    bool selected;   // a line, or the file as a member
    bool is_skipped; // it counts as neither selected nor not
    bool failed;
    bool is_fatal;     // no later file may be searched
    bool has_group;    // set beforehand if an earlier file has one, to be kept apart from the next
    bool starts_group; // its output begins with a group of lines and their context
    uint64_t bytes;    // that were searched
    struct buffer messages;
    struct hints hints;
};

void outcome_free(struct outcome *outcome);

// Writes the messages so far to standard error, after the output that came before them.
void outcome_flush(struct outcome *outcome, struct sink *output, struct progress *progress);

struct job {
    const struct search_options *options;
    struct crew *crew;
    size_t threads;
    struct source *source;
    struct printer printer;
    struct outcome *outcome;
    struct odd_lines odd_lines;

    // Each of these may be NULL.
    struct coordinator
        *coordinator; // if the source is only the first range, and helpers have the others
    struct progress *progress;
    struct hint_log *hint_log;
    const atomic_bool *is_cancelled;
};

// How a kind of job deals with a loaded chunk. See pipeline.h.
struct job_stages {
    void *context;
    void (*work)(void *context, size_t slot, struct matcher *matcher);
    bool (*commit)(void *context, size_t slot, struct matcher *matcher);
};

// Passes every chunk through the stages. Returns whether it reached the end of the file without an
// error; an error is reported.
bool job_run(struct job *job, const struct job_stages *stages);

// For after each commit, when so much of the file is done: moves the output and the progress line
// on, and returns whether anyone still wants results.
bool job_keep_up(const struct job *job, uint64_t done);
// Sets the number of threads, hires them, and sizes the chunks for them.
void job_staff(struct job *job, size_t threads);
// Narrows the source to a range of a team's. In line search, a line belongs to the range in which
// it starts.
void job_take_range(const struct job *job, struct range range);

// The bytes that are still worth planning for, where the size is not known.
uint64_t job_expected_size(const struct job *job);
// The size of the byte-order mark that ^ may follow, or zero.
size_t job_bom_size(const struct job *job);
// Whether the file is binary from its start.
bool job_starts_binary(const struct job *job);

// Adds "program: file: text" to the messages.
PRINTF_LIKE(2) void job_tell(const struct job *job, const char *format, ...);
// Whether a hint for the cause could still be given.
bool job_wants_hint(const struct job *job, enum hint_cause cause);
// These propose "program: file: text" as a hint. The first is for one that rests on a trial.
PRINTF_LIKE(3) void job_hint(const struct job *job, enum hint_cause cause, const char *format, ...);
PRINTF_LIKE(4)
void job_hint_if(const struct job *job, enum hint_cause cause, enum hint_condition condition,
                 const char *format, ...);
// Reports that the file could not be read, unless such messages are hidden.
void job_fail(const struct job *job, const char *reason);
// Reports a fault that ends the whole search. Returns false.
bool job_abort(const struct job *job, const char *reason);
// Prints the file's name, if the listing is of such files.
void job_list(const struct job *job);

// A helper's failure, on its way to the chief. The second returns false if there was one, which is
// then fatal.
void job_add_outcome(const struct job *job, struct buffer *message);
bool job_take_outcome(const struct job *job, struct bytes *message);

// The size of chunks for so many threads.
size_t chunk_size_for(const struct search_options *options, size_t threads);

#endif
