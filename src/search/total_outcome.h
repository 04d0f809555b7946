// What all files add up to: standard output, the messages, and the exit status. It receives the
// files in their order, from whichever thread has the turn.
#ifndef PDGREP_SEARCH_TOTAL_OUTCOME_H
#define PDGREP_SEARCH_TOTAL_OUTCOME_H

#include "search/file_receiver.h"

enum exit_status {
    STATUS_YES = 0,
    STATUS_NO = 1,
    STATUS_TROUBLE = 2
};

// It holds pointers into itself, so it must not move.
struct total_outcome {
    struct file_receiver receiver;
    const struct search_options *options;
    struct sink output;
    struct progress *progress; // or NULL
    struct progress progress_line;
    struct hint_log hint_log;
    double started;

    struct search_counts counts;
    uint64_t sections;
    bool any_searched;
    bool any_selected;
    bool all_selected;
    bool any_failed;
    bool is_fatal;
};

// Writes what precedes the results of the first file.
void total_outcome_begin(struct total_outcome *total, const struct search_options *options,
                         bool output_is_file);

// For a file that was searched before its turn, and whose output starts with a group: writes the
// break that may be due before it.
void total_outcome_start_group(struct total_outcome *total);

// Writes what follows the results of the last file, and closes the output. The counts are those of
// each rule, for --count-rules.
enum exit_status total_outcome_finish(struct total_outcome *total, const uint64_t *rule_counts,
                                      size_t rule_count);

#endif
