// A team of threads, for --weights.
#ifndef PDGREP_SEARCH_RANKS_THREAD_TRANSPORT_H
#define PDGREP_SEARCH_RANKS_THREAD_TRANSPORT_H

#include "search/options.h"
#include "search/ranks/transport.h"

// Starts the helpers, and returns the chief's end. It is smaller if a thread cannot be started.
struct transport *thread_transport_new(const struct search_options *options, struct plan *plan,
                                       size_t size);
// Dismisses the helpers. Accepts NULL.
void thread_transport_free(struct transport *coordinator);

#endif
