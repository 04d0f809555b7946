// Rank 0 over many files: it deals them to the ranks as those come free, and writes their reports
// in the order of the walk. deal_messages.h has the protocol.
#ifndef PDGREP_SEARCH_RANKS_DEALING_DEALER_H
#define PDGREP_SEARCH_RANKS_DEALING_DEALER_H

#include "search/ranks/coordinator.h"
#include "search/total_outcome.h"

// Whether the search may have several files, and the ranks can be dealt any.
bool ranks_are_dealt_files(const struct transport *transport, const struct search_options *options);

// Takes the place of search_all. The coordinator divides the large plain files.
enum exit_status deal_all(const struct search_options *options, struct plan *plan,
                          struct coordinator *coordinator);

#endif
