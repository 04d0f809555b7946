// A hint is one line on standard error. It names a cause of wrong answers, and the option that
// mends it. A run gives at most one for each cause.
//
// Files are searched side by side, so a file only proposes its hints. They are given when the
// file's turn comes, unless an earlier file has given them.
#ifndef PDGREP_SEARCH_HINT_H
#define PDGREP_SEARCH_HINT_H

#include "base/bytes.h"

#include <stdatomic.h>

enum hint_cause {
    HINT_COMPRESSION,
    HINT_UNREAD_FORMAT,
    HINT_UTF16,
    HINT_ENCODING,
    HINT_ESCAPES,
    HINT_BARE_CRS,
    HINT_DECOMPOSED,
    HINT_CRLF,
};

// The hints that a run has given. Zeroed, it is empty. Any thread may read it.
struct hint_log {
    atomic_uint causes;
};

// The hints that one file proposes. Zeroed, there are none; free `records.items` afterwards.
struct hints {
    unsigned causes;
    struct buffer records; // each a cause and its line
};

// Whether it is still worth looking for the cause.
bool hint_is_open(const struct hint_log *log, const struct hints *hints, enum hint_cause cause);
// The line is whole, with its newline.
void hints_propose(struct hints *hints, enum hint_cause cause, struct bytes line);
// Adds the lines for new causes to the messages. Only the file whose turn it is may call this.
void hints_give(struct hint_log *log, struct hints *hints, struct buffer *messages);

#endif
