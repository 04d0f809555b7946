// What the search of one file adds to the whole search, besides its results: the facts that make
// the exit status, and the messages, which wait here until it is the file's turn.
#ifndef PDGREP_SEARCH_OUTCOME_H
#define PDGREP_SEARCH_OUTCOME_H

#include "search/hints/hint_log.h"
#include "search/options.h"

struct outcome {
    const struct message_options *options;
    struct bytes file_name; // as messages give it

    bool selected;   // a line or a record, or in membership the file
    bool is_skipped; // the file counts as neither selected nor not
    bool failed;
    bool is_fatal; // no later file may be searched
    // Groups are selected lines with their context, and a break stands between any two of them.
    bool follows_group;          // set by the caller: an earlier file has had one
    bool has_group;              // by the end of this file, there has been one
    bool starts_group;           // the file's output begins with one
    uint64_t bytes;              // that were searched
    uint64_t sections;           // of compressed data, that threads could share
    bool reached_max_count;      // in line search, under -m
    uint64_t selected_end;       // if so: the offset after the last selected line
    struct search_counts counts; // if the format tells of them

    struct buffer messages;
    struct proposed_hints hints;
};

void outcome_free(struct outcome *outcome);

// Appends "program: file: text" and a newline to a buffer.
__attribute__((format(printf, 3, 0))) void outcome_spell_message(const struct outcome *outcome,
                                                                 struct buffer *message,
                                                                 const char *format,
                                                                 va_list arguments);

// Adds a message about the file.
PRINTF_LIKE(2) void outcome_tell(struct outcome *outcome, const char *format, ...);
// Adds a message about the file, unless -s hides it.
PRINTF_LIKE(2) void outcome_warn(struct outcome *outcome, const char *format, ...);
// Notes that the file could not be read, and warns of it.
void outcome_fail(struct outcome *outcome, const char *reason);
// Notes a fault that ends the whole search, and tells of it even under -s.
void outcome_fail_fatally(struct outcome *outcome, const char *reason);

// Whether the outcome leaves any need to search later files.
enum flow outcome_flow(const struct outcome *outcome, const struct search_options *options);

// Writes the messages so far to standard error, after the output that came before them.
void outcome_flush(struct outcome *outcome, struct sink *output, struct progress *progress);

#endif
