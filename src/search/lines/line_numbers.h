// Where -n is counted. The number of a line is put together from three counts:
//
//   the lines of each block    by the worker that scans it (chunk_scan.c), with the vector units.
//                              A file's last block needs no count
//   the lines before a block   the commit keeps a running total, `next_line` in line_search.c. A
//                              worker that formats early cannot wait for that, so the workers keep
//                              a second total of their own, in `struct line_totals`
//   the lines within a block   by a `struct line_cursor`, only up to the lines that are printed
#ifndef PDGREP_SEARCH_LINES_LINE_NUMBERS_H
#define PDGREP_SEARCH_LINES_LINE_NUMBERS_H

#include "kernel/scan.h"

#include <pthread.h>

struct chunk_lines {
    bool awaits_sum;       // the chunk has been posted, and some earlier one has not
    uint64_t lines;        // that end in the chunk
    uint64_t lines_before; // once the chunk has been summed
};

// Tells a worker how many lines come before its chunk.
//
// Every worker posts its chunk's count as soon as it has read the chunk, before it matches. So one
// that asks waits at most for the reads of earlier chunks, which began before its own.
struct line_totals {
    pthread_mutex_t lock;
    pthread_cond_t advanced;
    struct chunk_lines *chunks; // by the chunk's index, modulo the window
    size_t window;
    uint64_t chunks_summed;
    uint64_t lines_summed;
};

// At most `window` chunks may be between their claim and their commit.
void line_totals_init(struct line_totals *totals, size_t window);
void line_totals_free(struct line_totals *totals);
void line_totals_post(struct line_totals *totals, uint64_t chunk, uint64_t lines);
// The chunk must have been posted. Waits until all earlier ones have been too.
uint64_t line_totals_before(struct line_totals *totals, uint64_t chunk);

// The start of a line in a block, and the lines before it there. Zeroed, it is at the first line.
struct line_cursor {
    size_t at;
    uint64_t lines_before;
};

// Moves the cursor to the start of another line of the block's text, in either direction.
void line_cursor_move(struct line_cursor *cursor, const struct scans *scans, struct bytes text,
                      uint8_t terminator, size_t to);

#endif
