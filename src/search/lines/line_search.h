// The part of line search that must go in order: counting, -m, binary files, and printing.
#ifndef PDGREP_SEARCH_LINES_LINE_SEARCH_H
#define PDGREP_SEARCH_LINES_LINE_SEARCH_H

#include "search/lines/chunk_scan.h"

struct line_search {
    struct block_consumer base;
    struct file_search *file;
    struct context context;
    struct listing listing;
    uint64_t next_line; // its number
    uint64_t end;       // of the last line selected, once -m is reached
    bool is_binary;
    bool binary_matches;
};

void search_lines(struct file_search *file);

// Searches what the file's source gives. Returns whether the blocks that follow that are wanted.
bool line_search_start(struct line_search *search, struct file_search *file);
void line_search_finish(struct line_search *search);

#endif
