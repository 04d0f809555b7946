// Puts the lines of -A, -B and -C around the selected ones, and the breaks between their groups.
//
// It goes by units: see units.h.
//
// Context reaches across chunks, which would make formatting sequential. But everything from a
// block's first selected line to its last depends on that block alone. A worker formats that part
// early, with a fresh `struct context`. The file's own adds only what comes before and after it.
//
// A block with selected lines takes context_before, and then context_add_selected or
// context_take_over. Every block then takes context_after. All of that is also done without any of
// the three options, and then adds nothing to the selected lines.
#ifndef PDGREP_SEARCH_LINES_CONTEXT_H
#define PDGREP_SEARCH_LINES_CONTEXT_H

#include "search/lines/line_writer.h"

struct context {
    struct line_writer writer;
    bool has_group;       // one has begun, in this file or an earlier one
    uint64_t selected_to; // the offset in the file after the last selected line, or NOWHERE
    uint64_t units_owed;  // of the context after that line

    struct buffer history; // the lines before the block in hand, for -B
    uint64_t history_units;
};

void context_init(struct context *context, const struct selection_options *options,
                  const struct plan *plan, const struct results *results);
void context_free(struct context *context);

// Adds the context and the break that come before the selected line that starts at `start`.
void context_before(struct context *context, const struct file_block *block, size_t start);
// Adds all from the first of the selected spans to the last.
void context_add_selected(struct context *context, const struct file_block *block,
                          const struct spans *selected);
// Goes on from where a fresh context stands that has added the block's selected lines.
void context_take_over(struct context *context, const struct context *early);
// Adds the context that is owed, and keeps the lines that the next block may need before it.
void context_after(struct context *context, const struct file_block *block);

#endif
