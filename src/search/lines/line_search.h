// The part of line search that must go in order: counting, -m, binary files, and printing.
#ifndef PDGREP_SEARCH_LINES_LINE_SEARCH_H
#define PDGREP_SEARCH_LINES_LINE_SEARCH_H

#include "search/file_search.h"

// The line search job.
void search_lines(struct file_search *file);

#endif
