// Messages between the processes of the job, by their ranks in MPI_COMM_WORLD.
#ifndef PDGREP_MPI_LINK_H
#define PDGREP_MPI_LINK_H

#include "base/bytes.h"

#include <mpi.h>

// The messages that are under way. Zeroed, there are none.
struct link_state {
    VECTOR_OF(struct sent_message);
};

// A message that has been handed to MPI, and must stay until it has gone.
struct sent_message {
    MPI_Request request;
    struct buffer message;
};

// Messages keep their order only within one channel.
enum channel {
    CHANNEL_OF_ORDERS,
    CHANNEL_OF_DEALING,
};

// Takes over the message's memory, and never waits for the receiver.
void link_send(struct link_state *link, enum channel channel, int to, struct buffer message);
// Waits for the next message in the channel of orders. The caller frees it.
struct buffer link_receive(struct link_state *link, int from);
bool link_has_message(struct link_state *link, int from);
// Takes a message in the channel of dealing, from any process. Returns false if none has come.
bool link_poll(struct link_state *link, struct buffer *message);
// Waits until all that was sent has gone.
void link_close(struct link_state *link);

#endif
