// pdgrep-mpi: pdgrep, with each file divided among the processes of an MPI job.
//
// Rank 0 reads the command line, and sends the others their settings. Empty settings say that there
// is nothing to do. From there on, all is as with --weights on one machine: see
// search/ranks/orders.h.
#include "cli/fatal.h"
#include "cli/heap.h"
#include "mpi/cluster.h"
#include "mpi/rank_settings.h"
#include "search/ranks/orders.h"
#include "search/ranks/rank_worker.h"

#include <stdlib.h>
#include <unistd.h>

static void send_to_all(struct link_state *link, struct bytes rank_settings) {
    int processes = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &processes);
    for (int process = 1; process < processes; process++) {
        struct buffer copy = {0};
        buffer_add(&copy, rank_settings);
        link_send(link, process, copy);
    }
}

// Rank 0 comes here only before it has sent the settings, so it can end the job quietly.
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
    command_prepare(&command, argc, argv, true);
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
    struct buffer rank_settings =
        command.pattern ? rank_settings_pack(&command) : (struct buffer){0};
    send_to_all(&cluster->link, buffer_bytes(&rank_settings));
    free(rank_settings.items);

    command.plan.tuning.cpus = cluster->cpus;
    command_run(&command, &cluster->transport);
    if (command.pattern) {
        order_send_all(&cluster->transport, order_new(ORDER_DISMISS));
    }
    return command_finish(&command);
}

static void serve(struct cluster *cluster, struct rank_settings *rank_settings) {
    struct compile_report report = {0};
    struct pattern *pattern = pattern_compile(
        (struct pattern_list){rank_settings->patterns.items, rank_settings->patterns.count},
        &rank_settings->pattern, &report);
    if (!pattern) {
        die("rank %zu: %s", cluster->transport.rank, report.syntax.error.text);
    }
    if (!pattern->is_regular) {
        heap_unshare();
    }
    struct plan plan;
    rank_settings->tuning.cpus = cluster->cpus;
    plan_init(&plan, pattern, &rank_settings->tuning);
    rank_worker_serve(&cluster->transport, &rank_settings->search, &plan);
    plan_free(&plan);
    pattern_free(pattern);
    compile_report_free(&report);
}

static void run_rank_worker(struct cluster *cluster) {
    struct buffer message = link_receive(&cluster->link, 0);
    if (message.count > 0) {
        struct rank_settings rank_settings;
        rank_settings_unpack(&rank_settings, buffer_bytes(&message));
        cluster_assign_ranks(cluster, rank_settings.spares_core);
        if (cluster->cpus > 0) {
            serve(cluster, &rank_settings);
        }
        free(rank_settings.patterns.items);
    }
    free(message.items);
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
