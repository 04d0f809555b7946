// What passes between a rank's batch workers and its one thread that talks to other ranks: batches
// one way, and reports the other. It also holds the workers to the rank's share of reports.
#ifndef PDGREP_SEARCH_RANKS_DEALING_MAILBOX_H
#define PDGREP_SEARCH_RANKS_DEALING_MAILBOX_H

#include "search/ranks/dealing/deal_messages.h"
#include "search/ranks/message_list.h"

#include <pthread.h>

struct mailbox {
    atomic_bool is_closed;

    pthread_mutex_t lock; // for the fields below
    pthread_cond_t batch_added;
    pthread_cond_t room_made;
    struct message_list batches;
    struct message_list reports;
    size_t share;
    uint64_t sent;    // the bytes of all reports on batches
    uint64_t written; // of those
    uint64_t awaited_batch;
    size_t extra_reports; // that this batch may send beyond the share
};

void mailbox_init(struct mailbox *mailbox, size_t share);
void mailbox_free(struct mailbox *mailbox);

// For the talking thread. None of these waits.

// Takes over a message from the dealer. DEAL_END closes the mailbox.
void mailbox_deliver(struct mailbox *mailbox, struct buffer message);
// Takes the oldest report, or returns false.
bool mailbox_take_report(struct mailbox *mailbox, struct buffer *report);

// For the workers. Each of these waits, and returns false once the mailbox is closed.

bool mailbox_take_batch(struct mailbox *mailbox, struct buffer *batch);
// Takes over a report on the batch with this number.
bool mailbox_add_report(struct mailbox *mailbox, uint64_t batch, struct buffer report);

#endif
