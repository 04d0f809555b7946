// Ranks that are threads of this process, for --weights.
#ifndef PDGREP_SEARCH_RANKS_THREAD_TRANSPORT_H
#define PDGREP_SEARCH_RANKS_THREAD_TRANSPORT_H

#include "search/options.h"
#include "search/ranks/transport.h"

// Starts the rank workers, and returns the coordinator's end. It has fewer ranks than `size` if a
// thread cannot be started.
struct transport *thread_transport_new(const struct search_options *options, struct plan *plan,
                                       size_t size);
// Dismisses the rank workers. Accepts NULL.
void thread_transport_free(struct transport *coordinator);

#endif
