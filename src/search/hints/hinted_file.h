// All that the hints need to know of one open file, and the way in which they are proposed.
#ifndef PDGREP_SEARCH_HINTS_HINTED_FILE_H
#define PDGREP_SEARCH_HINTS_HINTED_FILE_H

#include "search/hints/odd_lines.h"
#include "search/outcome.h"

struct hinted_file {
    const struct hint_options *options;
    const struct selection_options *selection;
    const struct source_options *source_options; // how the user has asked for the file to be read
    bool is_watched;                             // each line is written as soon as it is found
    const struct plan *plan;
    const struct source *source;
    struct outcome *outcome;
    struct hint_log *log; // or NULL, to collect odd lines and no more
    struct odd_lines odd_lines;
};

// Whether a hint for the cause could still be given.
bool hint_is_wanted(const struct hinted_file *file, enum hint_cause cause);
// Proposes "program: file: text" as a hint.
PRINTF_LIKE(4)
void propose_hint(const struct hinted_file *file, enum hint_cause cause,
                  enum hint_condition condition, const char *format, ...);

#endif
