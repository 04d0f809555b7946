// What --stats prints.
#ifndef PDGREP_SEARCH_STATS_H
#define PDGREP_SEARCH_STATS_H

#include "search/crew.h"

// There are `outer` crews of one worker each, and then one of any size. The first of those and the
// first worker of this count as one worker, and so on.
void print_stats(const struct crew *crews, size_t outer, double seconds);

#endif
