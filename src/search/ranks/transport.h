// Messages between ranks. A rank is a thread under --weights, and a process in pdgrep-mpi. Ranks
// talk only through a transport, so both kinds run the same code. orders.h says what they send.
#ifndef PDGREP_SEARCH_RANKS_TRANSPORT_H
#define PDGREP_SEARCH_RANKS_TRANSPORT_H

#include "base/bytes.h"

// The rank that opens each file, searches its first range, and prints everything.
#define COORDINATOR 0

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
};

// The rank to which a rank worker sends its state map. Maps travel in two tiers: from each rank to
// the leader of its node, and from the leaders to the coordinator.
static inline size_t transport_superior(const struct transport *transport, size_t rank) {
    const bool has_leader = transport->leaders && transport->leaders[rank] != rank;
    return has_leader ? transport->leaders[rank] : COORDINATOR;
}

#endif
