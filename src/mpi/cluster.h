// The processes of an MPI job as ranks. Those of a node get adjacent ranks, however they were
// launched, so a rank here need not be the MPI rank.
#ifndef PDGREP_MPI_CLUSTER_H
#define PDGREP_MPI_CLUSTER_H

#include "mpi/link.h"
#include "search/ranks/transport.h"

// What a process tells all the others.
struct placement {
    int leader; // the lowest MPI rank on its node
    int usable_cpus;
    int node_cpus; // that the processes of its node may use between them
};

struct cluster {
    struct transport transport;
    struct link_state link;
    int process; // this one's MPI rank
    int processes;
    struct placement *placements; // by MPI rank
    int *process_of;              // by rank: the MPI rank
    size_t *leaders;
    size_t cpus; // this process's share of its node; zero if it is to stay idle
};

// Finds out which process is on which node. All processes call it together.
void cluster_discover(struct cluster *cluster);
// Decides which processes work, and as which ranks. Each comes to the same decision by itself.
void cluster_assign_ranks(struct cluster *cluster, bool spares_core);
void cluster_free(struct cluster *cluster);

#endif
