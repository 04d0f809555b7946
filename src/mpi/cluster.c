#include "mpi/cluster.h"

#include "base/cgroup.h"
#include "base/cpus.h"

#include <stdlib.h>

static void send_to_rank(struct transport *transport, size_t to, struct buffer message) {
    struct cluster *cluster = (struct cluster *)transport;
    link_send(&cluster->link, CHANNEL_OF_ORDERS, cluster->process_of[to], message);
}

static struct buffer receive_from_rank(struct transport *transport, size_t from) {
    struct cluster *cluster = (struct cluster *)transport;
    return link_receive(&cluster->link, cluster->process_of[from]);
}

static bool has_message(struct transport *transport, size_t from) {
    struct cluster *cluster = (struct cluster *)transport;
    return link_has_message(&cluster->link, cluster->process_of[from]);
}

static void send_in_dealing(struct transport *transport, size_t to, struct buffer message) {
    struct cluster *cluster = (struct cluster *)transport;
    link_send(&cluster->link, CHANNEL_OF_DEALING, cluster->process_of[to], message);
}

static bool poll_dealing(struct transport *transport, struct buffer *message) {
    return link_poll(&((struct cluster *)transport)->link, message);
}

static const struct deal_channel deal_channel = {.send = send_in_dealing, .poll = poll_dealing};

// The size of the union of the affinity masks. All processes of the node call it together.
static size_t cpus_in_masks(MPI_Comm node) {
    const struct u32_list own = allowed_cpus();
    const int own_end = (int)own.items[own.count - 1] + 1;
    int end = 0;
    MPI_Allreduce(&own_end, &end, 1, MPI_INT, MPI_MAX, node);
    uint8_t *in_own = allocate_zeroed((size_t)end, 1);
    uint8_t *in_any = allocate((size_t)end, 1);
    for (size_t i = 0; i < own.count; i++) {
        in_own[own.items[i]] = 1;
    }
    MPI_Allreduce(in_own, in_any, end, MPI_BYTE, MPI_BOR, node);
    size_t count = 0;
    for (int cpu = 0; cpu < end; cpu++) {
        count += in_any[cpu];
    }
    free(in_any);
    free(in_own);
    free(own.items);
    return count;
}

static bool is_first_of_group(const struct cpu_quota *quotas, int index) {
    for (int earlier = 0; earlier < index; earlier++) {
        if (quotas[earlier].group == quotas[index].group) {
            return false;
        }
    }
    return true;
}

// The sum of the quotas, in which one that processes share counts once; or NO_QUOTA. All processes
// of the node call it together.
static size_t cpus_in_quotas(MPI_Comm node) {
    const struct cpu_quota own = cgroup_cpu_quota();
    int processes = 0;
    MPI_Comm_size(node, &processes);
    struct cpu_quota *quotas = allocate((size_t)processes, sizeof own);
    MPI_Allgather(&own, sizeof own, MPI_BYTE, quotas, sizeof own, MPI_BYTE, node);
    size_t sum = 0;
    for (int i = 0; i < processes; i++) {
        if (is_first_of_group(quotas, i)) {
            sum += MIN(quotas[i].cpus, NO_QUOTA - sum);
        }
    }
    free(quotas);
    return sum;
}

void cluster_discover(struct cluster *cluster) {
    *cluster = (struct cluster){.transport = {.send = send_to_rank,
                                              .receive = receive_from_rank,
                                              .has_message = has_message,
                                              .deal_channel = &deal_channel}};
    MPI_Comm_rank(MPI_COMM_WORLD, &cluster->process);
    MPI_Comm_size(MPI_COMM_WORLD, &cluster->processes);

    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, cluster->process, MPI_INFO_NULL,
                        &node);
    const size_t in_masks = cpus_in_masks(node);
    const size_t in_quotas = cpus_in_quotas(node);
    struct placement own = {.leader = cluster->process,
                            .usable_cpus = (int)usable_cpus(),
                            .node_cpus = (int)MIN(in_masks, in_quotas)};
    MPI_Bcast(&own.leader, 1, MPI_INT, 0, node);
    MPI_Comm_free(&node);

    cluster->placements = allocate((size_t)cluster->processes, sizeof own);
    MPI_Allgather(&own, sizeof own, MPI_BYTE, cluster->placements, sizeof own, MPI_BYTE,
                  MPI_COMM_WORLD);
}

static void add_node(struct cluster *cluster, int leader, bool spares_core) {
    int present = 0;
    for (int process = leader; process < cluster->processes; process++) {
        present += cluster->placements[process].leader == leader;
    }
    // Where each core has a process, a core is spared by leaving the last ones idle.
    const int cores = MAX(cluster->placements[leader].node_cpus - spares_core, 1);
    const int working = spares_core ? MIN(present, cores) : present;
    const size_t first = cluster->transport.size;
    for (int process = leader, place = 0; place < working; process++) {
        const struct placement *placement = &cluster->placements[process];
        if (placement->leader != leader) {
            continue;
        }
        if (process == cluster->process) {
            const int share = cores / working + (place < cores % working);
            cluster->transport.rank = cluster->transport.size;
            cluster->cpus = (size_t)MAX(MIN(share, placement->usable_cpus), 1);
        }
        cluster->leaders[cluster->transport.size] = first;
        cluster->process_of[cluster->transport.size++] = process;
        place++;
    }
}

void cluster_assign_ranks(struct cluster *cluster, bool spares_core) {
    cluster->process_of = allocate((size_t)cluster->processes, sizeof *cluster->process_of);
    cluster->leaders = allocate((size_t)cluster->processes, sizeof *cluster->leaders);
    cluster->transport.leaders = cluster->leaders;
    for (int process = 0; process < cluster->processes; process++) {
        if (cluster->placements[process].leader == process) {
            add_node(cluster, process, spares_core);
        }
    }
}

void cluster_free(struct cluster *cluster) {
    link_close(&cluster->link);
    free(cluster->placements);
    free(cluster->process_of);
    free(cluster->leaders);
}
