// Messages between ranks. A rank is a thread under --weights, and a process in pdgrep-mpi. Ranks
// talk only through a transport, so both kinds run the same code. orders.h says what they send.
#ifndef PDGREP_SEARCH_RANKS_TRANSPORT_H
#define PDGREP_SEARCH_RANKS_TRANSPORT_H

#include "base/bytes.h"

// The rank that walks the files, searches the first range of a divided one, and prints everything.
#define COORDINATOR 0

struct transport;

// A second way for messages between the coordinator and the other ranks, for dealing files. A file
// can then be divided while reports on other files are under way. Messages from one rank to another
// stay in order.
struct deal_channel {
    // Takes over the message's memory, and never waits for the receiver.
    void (*send)(struct transport *transport, size_t to, struct buffer message);
    // Takes a message from any rank, for the caller to free. Returns false if none has come.
    bool (*poll)(struct transport *transport, struct buffer *message);
};

// One rank's end. Each kind of transport starts with this structure. Messages from one rank to
// another stay in order.
struct transport {
    size_t rank;
    size_t size;           // the number of ranks
    const size_t *leaders; // by rank: the first rank of its node; NULL for a single node
    bool is_threads;       // of one process, so that descriptors are shared
    // Takes over the message's memory, and never waits for the receiver.
    void (*send)(struct transport *transport, size_t to, struct buffer message);
    // Waits for the next message. The caller frees it.
    struct buffer (*receive)(struct transport *transport, size_t from);
    bool (*has_message)(struct transport *transport, size_t from);
    const struct deal_channel *deal_channel; // NULL for threads, which share files without one
};

// The rank to which a rank worker sends its state map. Maps travel in two tiers: from each rank to
// the leader of its node, and from the leaders to the coordinator.
static inline size_t transport_superior(const struct transport *transport, size_t rank) {
    const bool has_leader = transport->leaders && transport->leaders[rank] != rank;
    return has_leader ? transport->leaders[rank] : COORDINATOR;
}

#endif
