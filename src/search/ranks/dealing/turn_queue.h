// The batches and kept entries that have not been written out yet, in the order of the walk. The
// first has the turn.
#ifndef PDGREP_SEARCH_RANKS_DEALING_TURN_QUEUE_H
#define PDGREP_SEARCH_RANKS_DEALING_TURN_QUEUE_H

#include "search/ranks/dealing/deal_messages.h"
#include "search/ranks/message_list.h"
#include "search/total_outcome.h"

struct turn {
    bool is_kept;
    struct walk_entry entry; // if it is kept
    // Otherwise:
    size_t rank;
    uint64_t work;
    struct message_list reports; // that have come, and are not written yet
    bool has_all_reports;
};

// Zeroed, it is empty.
struct turn_queue {
    VECTOR_OF(struct turn);
    size_t done;          // of those, at the front
    uint64_t first;       // the number of the turn after them
    size_t kept_count;    // of the turns that are left
    bool file_has_output; // the file whose report is being written
};

void turn_queue_free(struct turn_queue *queue);

// The number that the next turn to be added will have.
static inline uint64_t turn_queue_end(const struct turn_queue *queue) {
    return queue->first + (queue->count - queue->done);
}

// Valid until a turn is added or removed.
static inline struct turn *turn_queue_at(struct turn_queue *queue, uint64_t number) {
    return &queue->items[queue->done + (number - queue->first)];
}

// Takes over the turn's entry, if it has one.
void turn_queue_add(struct turn_queue *queue, struct turn turn);
void turn_queue_remove_first(struct turn_queue *queue);

// Writes the output in a report on the first turn, and adds its outcomes to the total.
enum flow turn_queue_write(struct turn_queue *queue, struct bytes report,
                           struct total_outcome *total);

#endif
