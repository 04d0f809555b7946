// The chief's side of a team: it sizes the ranges, and starts and stops the helpers on each file.
#ifndef PDGREP_SEARCH_RANKS_COORDINATOR_H
#define PDGREP_SEARCH_RANKS_COORDINATOR_H

#include "search/file_search.h"
#include "search/ranks/partition.h"
#include "search/ranks/transport.h"
#include "search/stats.h"

struct coordinator {
    struct transport *transport;
    struct capacities capacities; // by rank; none until they have been measured
    double handicap;              // or zero, until it has been worked out
    bool pins;                    // each thread stays on the CPU where it was measured
    struct totals *totals;        // by rank

    // Of the file in hand.
    struct pin *pin;
    bool awaits_maps;
};

void coordinator_init(struct coordinator *coordinator, struct transport *transport,
                      const struct capacities *weights);
void coordinator_free(struct coordinator *coordinator);

// The borders of the ranges of a file, for the caller to free. The DFA is NULL for line search.
uint64_t *coordinator_partition(struct coordinator *coordinator, const struct plan *plan,
                                const struct dfa *dfa, struct bytes sample, uint64_t size);

// Sets the helpers to work, narrows the job's source to the first range, and sets job->chief. Does
// nothing if the file cannot be divided. Returns false if the job has failed.
bool coordinator_divide(struct coordinator *coordinator, struct file_search *file,
                        const char *path);
// Ends what that began, if anything.
void coordinator_finish(struct file_search *file);

#endif
