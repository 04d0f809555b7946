// pdgrep-mpi: pdgrep, on the processes of an MPI job.
//
// Rank 0 reads the command line, and shares it with the others. An empty message in its place says
// that there is nothing to do. search/ranks/orders.h has the protocol from there on.
#include "cli/fatal.h"
#include "mpi/cluster.h"
#include "mpi/shared_invocation.h"
#include "search/ranks/orders.h"
#include "search/ranks/rank_worker.h"

#include <stdlib.h>
#include <unistd.h>

static void send_to_all(struct link_state *link, struct bytes message) {
    int processes = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &processes);
    for (int process = 1; process < processes; process++) {
        struct buffer copy = {0};
        buffer_add(&copy, message);
        link_send(link, CHANNEL_OF_ORDERS, process, copy);
    }
}

// Rank 0 comes here only before it has shared its invocation, so it can end the job quietly.
void leave(int status) {
    int process = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &process);
    if (process == 0) {
        struct link_state link = {0};
        send_to_all(&link, bytes_of(""));
        link_close(&link);
        MPI_Finalize();
    } else {
        MPI_Abort(MPI_COMM_WORLD, status);
    }
    _exit(status);
}

static enum exit_status run_coordinator(struct cluster *cluster, int argc, char **argv) {
    struct command command;
    struct invocation invocation = invocation_of(argc, argv);
    invocation.is_mpi = true;
    // Open MPI's launcher gives its ranks a terminal of its own, wherever its output goes.
    if (getenv("OMPI_COMM_WORLD_SIZE")) {
        invocation.destination = TO_ELSEWHERE;
    }
    const struct buffer message = prepare_and_share(&command, &invocation);
    free(invocation.files.items);
    const struct settings *settings = &command.settings;
    const size_t weights = settings->weights.count;
    cluster_assign_ranks(cluster, settings->spares_core);
    if (settings_read_stdin(settings)) {
        die("standard input cannot be distributed among ranks: name a file that all can read");
    }
    if (weights > 0 && weights != cluster->transport.size) {
        die("--weights has %zu capacities, for %zu working ranks", weights,
            cluster->transport.size);
    }
    send_to_all(&cluster->link, buffer_bytes(&message));
    free(message.items);

    command.plan.tuning.cpus = cluster->cpus;
    command_run(&command, &cluster->transport);
    if (command.pattern) {
        order_send_all(&cluster->transport, order_new(ORDER_DISMISS));
    }
    return command_finish(&command);
}

static void run_rank_worker(struct cluster *cluster) {
    const struct buffer message = link_receive(&cluster->link, 0);
    if (message.count == 0) {
        free(message.items);
        return;
    }
    struct command command;
    struct shared_invocation shared;
    prepare_as_shared(&command, &shared, message);
    cluster_assign_ranks(cluster, command.settings.spares_core);
    if (cluster->cpus > 0) {
        command.plan.tuning.cpus = cluster->cpus;
        rank_worker_serve(&cluster->transport, &command.settings.search, &command.plan);
    }
    command_finish(&command);
    shared_invocation_free(&shared);
}

int main(int argc, char **argv) {
    command_set_up(argv[0]);
    // Whichever worker is committing talks to the other ranks.
    int provided = MPI_THREAD_SINGLE;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
    struct cluster cluster;
    cluster_discover(&cluster);
    if (provided < MPI_THREAD_SERIALIZED) {
        die("this MPI library does not allow threads");
    }
    // The launcher reports the worst of the ranks' statuses.
    enum exit_status status = STATUS_YES;
    if (cluster.process == 0) {
        status = run_coordinator(&cluster, argc, argv);
    } else {
        run_rank_worker(&cluster);
    }
    cluster_free(&cluster);
    MPI_Finalize();
    return (int)status;
}
