// Makes a result of each line that is to be printed: it numbers the line, asks the matcher where
// the matches are if the format needs them, and hands all that to the format.
//
// As in GNU grep, a line that is not valid in the locale's encoding is hidden.
#ifndef PDGREP_SEARCH_LINES_LINE_WRITER_H
#define PDGREP_SEARCH_LINES_LINE_WRITER_H

#include "match/matcher.h"
#include "output/results.h"
#include "search/lines/file_block.h"
#include "search/lines/line_numbers.h"
#include "search/options.h"

// An offset that no file has.
#define NOWHERE UINT64_MAX

// A line with more matches than this is handed over in portions, so its matches take no more
// memory.
#define MATCHES_PER_RESULT 64

struct line_writer {
    const struct selection_options *options;
    const struct plan *plan;
    uint8_t terminator;
    bool is_multiline; // the blocks bring their matches
    struct results results;
    struct matcher *matcher; // of the thread that is writing; set it before each block

    struct line_cursor cursor; // in the block in hand; zero it before the next
    size_t rule_cursor;        // see rules_of_line
    uint64_t written_to;       // the offset in the file after the last line written, or NOWHERE
    uint64_t selected_lines;   // that have been written one by one
    uint64_t matches;          // that have been found in those
    bool hid_a_line;
    const char *error; // why the matches of a line could not be found; nothing follows that line
};

void line_writer_init(struct line_writer *writer, const struct selection_options *options,
                      const struct plan *plan, const struct results *results);

// FLOW_FAIL once the writer has an error, and otherwise the flow of its sink.
static inline enum flow line_writer_flow(const struct line_writer *writer) {
    return writer->error ? FLOW_FAIL : sink_flow(writer->results.sink);
}

// A block's selected lines are written between these two calls. Their matches are sought in all of
// them at once.
void line_writer_prepare(struct line_writer *writer, const struct file_block *block,
                         const struct spans *selected);
void line_writer_release(const struct line_writer *writer);

// Writes some lines of the block. Returns false if the last of them was hidden.
bool line_writer_add(struct line_writer *writer, const struct file_block *block, struct span lines,
                     bool are_selected);

#endif
