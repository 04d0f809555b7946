// Errors are left to MPI's default handler, which ends the whole job.
#include "mpi/link.h"

#include "base/system.h"
#include "cli/fatal.h"

#include <limits.h>
#include <sched.h>
#include <stdlib.h>

// MPI waits by spinning, which would take a core from the ranks that have work. So a wait only
// yields at first, and then sleeps.
#define YIELDS 200
#define NAP_SECONDS 0.00005

static void wait_a_little(unsigned *attempts) {
    if (*attempts < YIELDS) {
        ++*attempts;
        sched_yield();
    } else {
        sleep_seconds(NAP_SECONDS);
    }
}

static bool is_done(MPI_Request *request) {
    int has_completed = 0;
    MPI_Test(request, &has_completed, MPI_STATUS_IGNORE);
    return has_completed;
}

static void free_delivered(struct link_state *link) {
    for (size_t i = link->count; i-- > 0;) {
        if (is_done(&link->items[i].request)) {
            free(link->items[i].message.items);
            link->items[i] = link->items[--link->count];
        }
    }
}

void link_send(struct link_state *link, enum channel channel, int to, struct buffer message) {
    if (message.count > INT_MAX) {
        leave_at_once(": the patterns are too large to send to the ranks\n");
    }
    VECTOR_PUSH(link, ((struct sent_message){.message = message}));
    MPI_Isend(message.items, (int)message.count, MPI_BYTE, to, (int)channel, MPI_COMM_WORLD,
              &link->items[link->count - 1].request);
} // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): free_delivered completes the request

static bool probe(struct link_state *link, enum channel channel, int from, MPI_Status *status) {
    int has_come = 0;
    free_delivered(link);
    MPI_Iprobe(from, (int)channel, MPI_COMM_WORLD, &has_come, status);
    return has_come;
}

bool link_has_message(struct link_state *link, int from) {
    MPI_Status status;
    return probe(link, CHANNEL_OF_ORDERS, from, &status);
}

// Receives the message that a probe has found. A large one moves only while its sender is in MPI
// too, so even this may have to wait.
static struct buffer receive(const MPI_Status *status) {
    int size = 0;
    MPI_Get_count(status, MPI_BYTE, &size);
    const struct buffer message = {allocate((size_t)size, 1), (size_t)size, (size_t)size};
    MPI_Request request;
    MPI_Irecv(message.items, size, MPI_BYTE, status->MPI_SOURCE, status->MPI_TAG, MPI_COMM_WORLD,
              &request);
    for (unsigned attempts = 0; !is_done(&request);) {
        wait_a_little(&attempts);
    }
    return message; // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): is_done completes the request
}

struct buffer link_receive(struct link_state *link, int from) {
    MPI_Status status;
    for (unsigned attempts = 0; !probe(link, CHANNEL_OF_ORDERS, from, &status);) {
        wait_a_little(&attempts);
    }
    return receive(&status);
}

bool link_poll(struct link_state *link, struct buffer *message) {
    MPI_Status status;
    const bool has_come = probe(link, CHANNEL_OF_DEALING, MPI_ANY_SOURCE, &status);
    if (has_come) {
        *message = receive(&status);
    }
    return has_come;
}

void link_close(struct link_state *link) {
    for (unsigned attempts = 0; link->count > 0; wait_a_little(&attempts)) {
        free_delivered(link);
    }
    free(link->items);
}
