// Rank 0: it sizes the ranges of each file, sets the other ranks to work, and joins their answers
// to its own. To the rest of the search, it is a delegate.
#ifndef PDGREP_SEARCH_RANKS_COORDINATOR_H
#define PDGREP_SEARCH_RANKS_COORDINATOR_H

#include "search/delegate.h"
#include "search/ranks/partition.h"
#include "search/ranks/transport.h"
#include "search/stats.h"

struct coordinator {
    struct delegate delegate;
    struct transport *transport;
    struct capacities capacities; // by rank; none until they have been measured
    double handicap;              // see partition.h; zero until it has been worked out
    bool pins;                    // each thread stays on the CPU where it was measured
    struct totals *totals;        // by rank
};

// With no weights, the capacities are measured when they are first needed.
void coordinator_init(struct coordinator *coordinator, struct transport *transport,
                      const struct capacities *weights);
void coordinator_free(struct coordinator *coordinator);

// Whether ranks can divide a plain file for this kind of search.
bool ranks_can_divide_search(const struct selection_options *options, struct plan *plan);
// Whether ranks can divide the source among them. If so, sets *dfa to the DFA whose states they
// exchange, or to NULL for line search.
bool ranks_can_divide(const struct source *source, const struct selection_options *options,
                      struct plan *plan, const struct dfa **dfa);

// The borders of the ranges of a file, for the caller to free. The DFA is NULL for line search.
uint64_t *coordinator_partition(struct coordinator *coordinator, const struct plan *plan,
                                const struct dfa *dfa, struct bytes sample, uint64_t size);

#endif
