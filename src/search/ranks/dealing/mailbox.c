#include "search/ranks/dealing/mailbox.h"

#include "base/message.h"
#include "base/system.h"

// How many reports the awaited batch may send beyond the share, for each DEAL_WRITTEN.
#define EXTRA_REPORTS 4

void mailbox_init(struct mailbox *mailbox, size_t share) {
    *mailbox = (struct mailbox){.share = share};
    mutex_init(&mailbox->lock);
    condition_init(&mailbox->batch_added);
    condition_init(&mailbox->room_made);
}

void mailbox_free(struct mailbox *mailbox) {
    message_list_free(&mailbox->batches);
    message_list_free(&mailbox->reports);
    pthread_cond_destroy(&mailbox->room_made);
    pthread_cond_destroy(&mailbox->batch_added);
    pthread_mutex_destroy(&mailbox->lock);
}

void mailbox_deliver(struct mailbox *mailbox, struct buffer message) {
    struct bytes rest = buffer_bytes(&message);
    struct deal_header header;
    MESSAGE_TAKE(&rest, header);
    mutex_lock(&mailbox->lock);
    switch (header.kind) {
    case DEAL_BATCH:
        message_list_add(&mailbox->batches, message);
        message.items = NULL;
        condition_wake_one(&mailbox->batch_added);
        break;
    case DEAL_WRITTEN:
        mailbox->written = header.written;
        mailbox->awaited_batch = header.batch;
        mailbox->extra_reports = EXTRA_REPORTS;
        condition_wake_all(&mailbox->room_made);
        break;
    case DEAL_END:
        atomic_store(&mailbox->is_closed, true);
        condition_wake_all(&mailbox->batch_added);
        condition_wake_all(&mailbox->room_made);
        break;
    }
    mutex_unlock(&mailbox->lock);
    free(message.items);
}

bool mailbox_take_report(struct mailbox *mailbox, struct buffer *report) {
    mutex_lock(&mailbox->lock);
    const bool has_one = message_list_take(&mailbox->reports, report);
    mutex_unlock(&mailbox->lock);
    return has_one;
}

bool mailbox_take_batch(struct mailbox *mailbox, struct buffer *batch) {
    mutex_lock(&mailbox->lock);
    while (message_list_is_empty(&mailbox->batches) && !atomic_load(&mailbox->is_closed)) {
        condition_wait(&mailbox->batch_added, &mailbox->lock);
    }
    const bool is_open = !atomic_load(&mailbox->is_closed);
    if (is_open) {
        message_list_take(&mailbox->batches, batch);
    }
    mutex_unlock(&mailbox->lock);
    return is_open;
}

// The caller holds the lock.
static bool await_room(struct mailbox *mailbox, uint64_t batch) {
    while (!atomic_load(&mailbox->is_closed)) {
        if (mailbox->sent - mailbox->written < mailbox->share) {
            return true;
        }
        if (batch == mailbox->awaited_batch && mailbox->extra_reports > 0) {
            mailbox->extra_reports--;
            return true;
        }
        condition_wait(&mailbox->room_made, &mailbox->lock);
    }
    return false;
}

bool mailbox_add_report(struct mailbox *mailbox, uint64_t batch, struct buffer report) {
    mutex_lock(&mailbox->lock);
    const bool is_open = await_room(mailbox, batch);
    if (is_open) {
        mailbox->sent += report.count;
        message_list_add(&mailbox->reports, report);
    } else {
        free(report.items);
    }
    mutex_unlock(&mailbox->lock);
    return is_open;
}
