// Workers that divide a file by the paper's static partition: the threads of --weights, or the
// ranks of pdgrep-mpi. They talk only through messages, so both run the same code.
//
// Rank 0, the chief, opens each file, searches the first range, and prints everything. The others
// are helpers, and obey its orders:
//
//   PROFILE  answer with a capacity
//   SEARCH   open the file, and answer with an outcome. GO or FINISH follows
//   GO       search the range. For lines, queue excerpts (remote_lines.h). For membership, make the
//            range's state map, merge the maps of the ranks below, and send it up (remote_member.h)
//   MORE     answer with the next piece of the queue
//   TRACE    carry the position of a failure through the range, and answer with it
//   FINISH   drop the file, even in mid-search, and answer with the totals for --stats
//   DISMISS  leave
//
// Maps travel in two tiers: from each rank to the leader of its node, and from the leaders to the
// chief. The ranks of a node are adjacent, and so are their ranges.
#ifndef PDGREP_SEARCH_RANKS_TRANSPORT_H
#define PDGREP_SEARCH_RANKS_TRANSPORT_H

#include "input/source.h"

// Each kind of team starts with this structure. Messages from one rank to another stay in order.
struct transport {
    size_t rank;
    size_t size;
    const size_t *leaders; // by rank: the first rank of its node; NULL for a single node
    bool is_threads;       // of one process, so that descriptors are shared
    // Takes over the message's memory, and never waits for the receiver.
    void (*send)(struct transport *transport, size_t to, struct buffer message);
    // Waits. The caller frees the message.
    struct buffer (*receive)(struct transport *transport, size_t from);
    bool (*has_message)(struct transport *transport, size_t from);
};

#define COORDINATOR 0

// The rank to which a helper sends its map.
static inline size_t transport_superior(const struct transport *transport, size_t rank) {
    return transport->leaders && transport->leaders[rank] != rank ? transport->leaders[rank]
                                                                  : COORDINATOR;
}

enum order_kind {
    ORDER_PROFILE,
    ORDER_SEARCH,
    ORDER_GO,
    ORDER_MORE,
    ORDER_TRACE,
    ORDER_FINISH,
    ORDER_DISMISS,
};

// Follows ORDER_SEARCH, and is followed by the file's path and its name for messages.
struct assignment {
    int fd;
    off_t origin;
    uint64_t size;
    struct range range;
    uint32_t states; // of the chief's DFA, for membership
    bool is_binary;  // from its start, for lines
};

// A message that holds only the order so far.
struct buffer order_new(enum order_kind kind);
// Sends a copy to every helper, and frees the message.
void transport_send_all(struct transport *transport, struct buffer message);

#endif
