// The way in to this layer: searches all the files that the options name.
#ifndef PDGREP_SEARCH_SEARCH_H
#define PDGREP_SEARCH_SEARCH_H

#include "match/plan.h"
#include "search/options.h"
#include "search/ranks/partition.h"
#include "search/ranks/transport.h"

enum exit_status {
    STATUS_YES,
    STATUS_NO,
    STATUS_TROUBLE
};

// Writes results to standard output, and messages to standard error. The team may be NULL.
enum exit_status search_all(const struct search_options *options, struct plan *plan,
                            struct transport *transport, const struct capacities *weights);

#endif
