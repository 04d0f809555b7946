// A hint is one line on standard error. It names a cause of wrong answers, and the option that
// mends it. A run gives at most one for each cause.
//
// Files are searched side by side, so a file only proposes its hints. They are given when the
// file's turn comes, unless an earlier file has given them.
//
// The trials behind hints are much slower than a search, so a run has a budget for them. It is
// spent in the order of the files, whichever thread got ahead, so that the hints do not depend on
// the threads.
#ifndef PDGREP_SEARCH_HINTS_HINT_LOG_H
#define PDGREP_SEARCH_HINTS_HINT_LOG_H

#include "base/bytes.h"

#include <stdatomic.h>

enum hint_cause {
    HINT_COMPRESSION,
    HINT_ARCHIVE,
    HINT_UNREAD_FORMAT,
    HINT_UTF16,
    HINT_ENCODING,
    HINT_ESCAPES,
    HINT_BARE_CRS,
    HINT_DECOMPOSED,
    HINT_CRLF,
};

// When a proposed hint is given. A thread may make a trial before the file's turn, and only the
// turn shows whether the budget had room for it. If it had none, the trial does not count.
enum hint_condition {
    HINT_ALWAYS,
    HINT_WITHIN_BUDGET, // the trial showed the need
    HINT_PAST_BUDGET,   // the hint is due without a trial, but the trial showed no need
};

// What a run has given and spent. Zeroed, it is empty. Any thread may read it.
struct hint_log {
    atomic_uint causes;
    atomic_uint_fast64_t bytes_tried;
};

// The hints that one file proposes. Zeroed, there are none; free `proposals.items` afterwards.
struct proposed_hints {
    unsigned causes;
    uint64_t bytes_tried;
    struct buffer proposals; // each a cause, a condition and a line
};

// Whether the cause has been neither given nor proposed.
bool hint_is_open(const struct hint_log *log, const struct proposed_hints *hints,
                  enum hint_cause cause);
// Whether trials may still be made. Once that is false, it stays so for every later file.
bool hint_log_has_budget(const struct hint_log *log);
// Proposes a hint. Its line is whole, with the newline.
void proposed_hints_add(struct proposed_hints *hints, enum hint_cause cause,
                        enum hint_condition condition, struct bytes line);
// Adds the lines that are due to the messages. Only the file whose turn it is may call this.
void hint_log_give(struct hint_log *log, struct proposed_hints *hints, struct buffer *messages);

#endif
