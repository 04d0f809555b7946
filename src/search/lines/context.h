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
struct file_block {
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

struct context {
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

void context_init(struct context *context, const struct search_options *options,
                  const struct plan *plan, struct printer printer);
void context_free(struct context *context);

// A run is some selected lines in a row. A passage with selected lines takes context_before, and
// then context_add_selected or context_adopt. Every passage then takes context_after.

// Prints the context and the separator that come before the first run.
void context_before(struct context *context, const struct file_block *lines_in_file, size_t start);
// Prints from the start of the first run to the end of the last.
void context_add_selected(struct context *context, const struct file_block *lines_in_file,
                          const struct spans *selected_spans);
// Takes over from a fresh report in memory that has printed the runs.
void context_adopt(struct context *context, const struct context *draft);
// Prints trailing context, and keeps what the next passage may need for leading context.
void context_after(struct context *context, const struct file_block *lines_in_file);

// Finds the runs of at most `limit` selected lines, given the terminators of the matching ones.
void find_selected(const struct context *context, struct bytes text, struct u32_view line_ends,
                   uint64_t limit, struct spans *selected_spans);

// A run with all the context that it could have, as far as that lies past `floor`.
struct span context_widen(const struct context *context, struct bytes text, struct span run,
                          size_t floor);

#endif
