// The part of line search that must go in order: counting, -m, binary files, and printing.
#ifndef PDGREP_SEARCH_SELECTION_H
#define PDGREP_SEARCH_SELECTION_H

#include "search/job.h"

// The line search job.
void search_lines(struct job *job);

#endif
