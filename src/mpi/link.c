// Errors are left to MPI's default handler, which ends the whole job.
#include "mpi/link.h"

#include "cli/fatal.h"

#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>

#define TAG 0

// MPI waits by spinning, which would take a core from the ranks that have work. So a wait only
// yields at first, and then sleeps.
#define YIELDS 200
#define NAP_NANOSECONDS 50000

static void wait_a_little(unsigned *attempts) {
    if (*attempts < YIELDS) {
        ++*attempts;
        sched_yield();
    } else {
        nanosleep(&(struct timespec){0, NAP_NANOSECONDS}, NULL);
    }
}

static void free_delivered(struct link_state *link) {
    for (size_t i = link->count; i-- > 0;) {
        int is_done = 0;
        MPI_Test(&link->items[i].request, &is_done, MPI_STATUS_IGNORE);
        if (is_done) {
            free(link->items[i].message.items);
            link->items[i] = link->items[--link->count];
        }
    }
}

void link_send(struct link_state *link, int to, struct buffer message) {
    if (message.count > INT_MAX) {
        leave_at_once(": the patterns are too large to send to the ranks\n");
    }
    VECTOR_PUSH(link, ((struct sent_message){.message = message}));
    MPI_Isend(message.items, (int)message.count, MPI_BYTE, to, TAG, MPI_COMM_WORLD,
              &link->items[link->count - 1].request);
} // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): free_delivered completes the request

static bool probe(struct link_state *link, int from, MPI_Status *status) {
    int has_come = 0;
    free_delivered(link);
    MPI_Iprobe(from, TAG, MPI_COMM_WORLD, &has_come, status);
    return has_come;
}

bool link_has_message(struct link_state *link, int from) {
    MPI_Status status;
    return probe(link, from, &status);
}

struct buffer link_receive(struct link_state *link, int from) {
    MPI_Status status;
    for (unsigned attempts = 0; !probe(link, from, &status);) {
        wait_a_little(&attempts);
    }
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    struct buffer message = {allocate((size_t)size, 1), (size_t)size, (size_t)size};
    MPI_Recv(message.items, size, MPI_BYTE, from, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
}

void link_close(struct link_state *link) {
    for (unsigned attempts = 0; link->count > 0; wait_a_little(&attempts)) {
        free_delivered(link);
    }
    free(link->items);
}
