// The protocol of the ranks, which divide a file by the paper's static partition.
//
// The coordinator (coordinator.c) gives orders, and every other rank (rank_worker.c) obeys them:
//
//   PROFILE  answer with a capacity
//   SEARCH   open the file, and answer with the failure, if any. GO or FINISH follows
//   GO       search the range. For lines, queue what may be printed (remote_lines.h). For
//            membership, make the range's state map, and send it up (remote_member.h)
//   MORE     answer with the next piece of the queue
//   LOCATE   carry the position of a failure through the range, and answer with it
//   FINISH   drop the file, even in mid-search, and answer with the totals for --stats
//   DEAL     also take whole files, until told otherwise: see dealing/deal_messages.h
//   DISMISS  leave
//
// The ranks of a node are adjacent, and so are their ranges.
#ifndef PDGREP_SEARCH_RANKS_ORDERS_H
#define PDGREP_SEARCH_RANKS_ORDERS_H

#include "search/outcome.h"
#include "search/ranks/transport.h"

enum order_kind {
    ORDER_PROFILE,
    ORDER_SEARCH,
    ORDER_GO,
    ORDER_MORE,
    ORDER_LOCATE,
    ORDER_FINISH,
    ORDER_DEAL,
    ORDER_DISMISS,
};

// Follows ORDER_SEARCH, and is followed by the file's path and its name.
struct assignment {
    int fd;
    off_t origin;
    uint64_t size;
    struct range range;
    uint32_t states; // of the coordinator's DFA, for membership
    bool is_binary;  // from its start, for lines
    bool shows_name;
};

// An order as a rank worker has received it. Free `message.items` afterwards.
struct order {
    enum order_kind kind;
    struct bytes rest; // of the message
    struct buffer message;
};

// A message that holds only the kind of order so far.
struct buffer order_new(enum order_kind kind);
// Sends a copy to every rank worker, and frees the message.
void order_send_all(struct transport *transport, struct buffer message);
// Waits for the coordinator's next order.
struct order order_receive(struct transport *transport);
// Waits for an order that has nothing but its kind.
enum order_kind order_receive_kind(struct transport *transport);

// Adds to a message whether the rank has failed, and its messages for the user.
void pack_failure(const struct outcome *outcome, struct buffer *message);
// Takes what pack_failure added into the outcome. Another rank's failure is fatal.
enum flow unpack_failure(struct outcome *outcome, struct bytes *message);

#endif
