// The search of one open file: what the kinds of job share.
#ifndef PDGREP_SEARCH_JOB_H
#define PDGREP_SEARCH_JOB_H

#include "search/crew.h"
#include "search/options.h"

// What a file adds to the whole search, besides its output.
struct outcome {
    bool selected;   // a line, or the file as a member
    bool is_skipped; // it counts as neither selected nor not
    bool failed;
    bool is_fatal;     // no later file may be searched
    bool has_group;    // set beforehand if an earlier file has one, to be kept apart from the next
    bool starts_group; // its output begins with a group of lines and their context
    struct buffer messages;
};

struct job {
    const struct search_options *options;
    struct crew *crew;
    size_t threads;
    struct source *source;
    struct printer printer;
    struct outcome *outcome;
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

// The bytes that are still worth planning for, where the size is not known.
uint64_t job_expected_size(const struct job *job);
// The size of the byte-order mark that ^ may follow, or zero.
size_t job_mark_size(const struct job *job);
// Whether the file is binary from its start.
bool job_starts_binary(const struct job *job);

// Adds "program: file: text" to the messages.
PRINTF_LIKE(2) void job_tell(const struct job *job, const char *format, ...);
// Reports that the file could not be read, unless such messages are hidden.
void job_fail(const struct job *job, const char *reason);
// Prints the file's name, if the listing is of such files.
void job_list(const struct job *job);

void search_lines(struct job *job);
void search_member(struct job *job);

#endif
