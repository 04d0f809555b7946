// A stream of packets from a rank worker to the coordinator.
//
// The coordinator takes the ranks in turn, and asks each for its packets with ORDER_MORE. Until
// then they wait in the rank worker's queue. A message carries any piece of the queue, without
// regard to where packets end.
#ifndef PDGREP_SEARCH_RANKS_PACKET_QUEUE_H
#define PDGREP_SEARCH_RANKS_PACKET_QUEUE_H

#include "base/flow.h"
#include "search/ranks/transport.h"

// Bytes that are added at the back and taken from the front.
struct byte_queue {
    struct buffer bytes;
    size_t taken;
};

// A rank worker's end. Start it zeroed, with the transport set.
struct packet_sender {
    struct transport *transport;
    struct byte_queue queue;
    bool is_asked;    // an ORDER_MORE has not been answered yet
    bool is_finished; // ORDER_FINISH has come
};

void packet_sender_add(struct packet_sender *sender, struct bytes packet);
// Answers the orders that have come, and waits for more while over `most` bytes are queued. Returns
// FLOW_STOP once ORDER_FINISH has come.
enum flow packet_sender_keep_up(struct packet_sender *sender, size_t most);
// Answers orders until ORDER_FINISH has come, and frees the sender.
void packet_sender_finish(struct packet_sender *sender);

// The coordinator's end, for one rank. Start it zeroed, with the transport and the rank set.
struct packet_receiver {
    struct transport *transport;
    size_t rank;
    struct byte_queue queue;
    size_t last_size; // that the last packet takes in the queue
};

// Waits for the next packet, which is valid until the next call.
struct bytes packet_receiver_next(struct packet_receiver *receiver);
void packet_receiver_free(struct packet_receiver *receiver);

#endif
