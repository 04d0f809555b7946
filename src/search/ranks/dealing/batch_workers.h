// The threads of one rank that search the files which are dealt to it, and report their output and
// their outcomes. deal_messages.h has the protocol.
#ifndef PDGREP_SEARCH_RANKS_DEALING_BATCH_WORKERS_H
#define PDGREP_SEARCH_RANKS_DEALING_BATCH_WORKERS_H

#include "search/ranks/dealing/mailbox.h"
#include "search/ranks/transport.h"

// Starts the threads, and sets *ready to the rank's REPORT_READY.
struct batch_workers *batch_workers_start(const struct transport *transport,
                                          const struct search_options *options, struct plan *plan,
                                          struct buffer *ready);
struct mailbox *batch_workers_mailbox(struct batch_workers *workers);
// Once the mailbox is closed: joins and frees the workers, and returns the rank's REPORT_TOTALS.
struct buffer batch_workers_finish(struct batch_workers *workers);

#endif
