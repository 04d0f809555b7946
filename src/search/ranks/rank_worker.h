// Every rank but the coordinator.
#ifndef PDGREP_SEARCH_RANKS_RANK_WORKER_H
#define PDGREP_SEARCH_RANKS_RANK_WORKER_H

#include "search/options.h"
#include "search/ranks/transport.h"

// Obeys the coordinator's orders until it is dismissed.
void rank_worker_serve(struct transport *transport, const struct search_options *options,
                       struct plan *plan);

#endif
