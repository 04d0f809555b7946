// Line search starts here. chunk_scan.c finds the matching lines, on all workers. This module takes
// them in order, and does what needs that order: it numbers the blocks, counts the selected lines,
// stops at -m, notes where the file becomes binary, and has the lines written.
#ifndef PDGREP_SEARCH_LINES_LINE_SEARCH_H
#define PDGREP_SEARCH_LINES_LINE_SEARCH_H

#include "search/file_search.h"
#include "search/lines/line_buffers.h"
#include "search/listing.h"

struct line_search {
    struct block_consumer consumer;
    struct file_search *file;
    struct line_buffers *buffers;
    struct listing listing;
    struct context context;
    uint64_t next_line;    // the number of the next block's first line
    uint64_t selected_end; // the offset after the last selected line, once -m is reached
    double started;        // if the format tells of time
    uint64_t output_start; // the sink's size before the file's first result
    bool has_begun;        // the format has been told that the file has results
    bool is_binary;
    bool has_binary_match; // a line was selected that cannot be printed, because the file is binary
};

// Searches the whole file: line_search_run, and then line_search_finish.
void search_lines(struct file_search *file, struct line_buffers *buffers);

// Searches all that the file's source gives. After FLOW_GO_ON, the blocks that follow that in the
// file may be passed to the search's consumer.
enum flow line_search_run(struct line_search *search, struct file_search *file,
                          struct line_buffers *buffers);
// Gives the file's last results, completes its outcome, and frees the search.
void line_search_finish(struct line_search *search);

#endif
