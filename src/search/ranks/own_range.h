// What the coordinator and the rank workers do alike: each searches one range of a file.
#ifndef PDGREP_SEARCH_RANKS_OWN_RANGE_H
#define PDGREP_SEARCH_RANKS_OWN_RANGE_H

#include "search/file_search.h"
#include "search/ranks/transport.h"

// How many threads a rank gives to a range of this size, which may be SIZE_UNKNOWN.
size_t rank_threads(const struct transport *transport, const struct plan *plan, uint64_t size);
// The rank's capacity, with all its threads, from a measurement that takes so long.
double rank_capacity(const struct transport *transport, const struct plan *plan, double seconds);

// Narrows the file's source to a range. In line search, a line belongs to the range in which it
// starts. An error in reading fails the outcome.
void take_range(const struct file_search *file, struct range range);

#endif
