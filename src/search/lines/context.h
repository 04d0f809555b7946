// Prints selected lines with their context, one passage of a file after another.
//
// Context reaches across chunks, which would make printing sequential. But everything between a
// passage's first selected line and its last depends on that passage alone. A worker prints that
// part as a draft; the file's own report adds only what leads into it and out of it.
#ifndef PDGREP_SEARCH_LINES_CONTEXT_H
#define PDGREP_SEARCH_LINES_CONTEXT_H

#include "match/matcher.h"
#include "search/options.h"

// Whole lines of a file.
struct passage {
    struct block block;
    uint64_t offset;
    uint64_t first_line; // its number
    size_t bom_size;     // of the byte-order mark that starts it
};

// A line's offset in the passage in hand, and how many lines come before it there.
struct line_cursor {
    size_t at;
    uint64_t lines;
};

struct report {
    const struct search_options *options;
    const struct pattern *pattern;
    const struct scans *scans;
    struct printer printer;
    struct matcher *matcher; // of the thread that is printing

    bool has_group;
    uint64_t printed_to;  // the file offset after the last line printed, or UINT64_MAX
    uint64_t selected_to; // and after the last one selected
    uint64_t pending;     // lines of trailing context still to print
    bool hid_a_line;      // because it was not valid in the locale's encoding
    const char *error;    // from the matcher
    struct line_cursor cursor;

    struct buffer history; // the lines before the passage in hand, for leading context
    uint64_t history_lines;
};

void report_init(struct report *report, const struct search_options *options,
                 const struct plan *plan, struct printer printer);
void report_free(struct report *report);

// A run is some selected lines in a row. A passage with selected lines takes report_lead_in, and
// then report_runs or report_adopt. Every passage then takes report_lead_out.

// Prints the context and the separator that come before the first run.
void report_lead_in(struct report *report, const struct passage *passage, size_t start);
// Prints from the start of the first run to the end of the last.
void report_runs(struct report *report, const struct passage *passage, const struct spans *runs);
// Takes over from a fresh report in memory that has printed the runs.
void report_adopt(struct report *report, const struct report *draft);
// Prints trailing context, and keeps what the next passage may need for leading context.
void report_lead_out(struct report *report, const struct passage *passage);

// Finds the runs of at most `limit` selected lines, given the terminators of the matching ones.
void find_runs(const struct report *report, struct bytes text, struct u32_view line_ends,
               uint64_t limit, struct spans *runs);

// A run with all the context that it could have, as far as that lies past `floor`.
struct span report_widen(const struct report *report, struct bytes text, struct span run,
                         size_t floor);

#endif
