// The plan holds the policy: what is worth building for an input, and which kernel runs it.
// The engines hold none.
#ifndef PDGREP_MATCH_PLAN_H
#define PDGREP_MATCH_PLAN_H

#include "automata/decoder.h"
#include "kernel/scan.h"
#include "match/pattern.h"
#include "match/prepared_dfa.h"

#include <pthread.h>

#define LOOKAHEAD_AUTO SIZE_MAX

// For a user who has asked to see the DFA: some seconds, and 16 million transitions.
#define INSPECTION_BUDGET ((struct budget){(size_t)4e9, 256 * MIB})

// What the user has decided in the plan's place.
struct tuning {
    const struct kernel *kernel; // or NULL. Naming one turns the filters off
    enum simd simd;
    size_t lookahead;
    size_t threads; // or zero
    size_t cpus;    // that the plan may fill, or zero for all that are usable
    bool eager;     // build the DFA however small the input
};

struct plan {
    const struct pattern *pattern;
    const struct motif_set *motifs; // the same patterns one by one, for FASTA; or NULL
    struct tuning tuning;
    const struct scans *scans;
    struct plan *parts; // one for each of the pattern's
    size_t part_count;

    // The one machine whose states all workers agree on. These fields need the lock.
    pthread_mutex_t lock;
    struct prepared_dfa *prepared;
    uint64_t bytes_expected;
    uint64_t bytes_at_last_try;
};

void plan_init(struct plan *plan, const struct pattern *pattern, const struct tuning *tuning);
void plan_free(struct plan *plan);

// The threads for one input, or for a size of UINT64_MAX the most that there may be.
size_t plan_threads(const struct plan *plan, uint64_t size);
// The bytes that one cache or table of one of so many workers may take.
size_t plan_memory(size_t workers);

// The cheapest kernel that holds such a table, unless the user's choice does.
const struct priced_kernel *plan_kernel(const struct plan *plan, uint32_t states, uint32_t classes);

// What may be spent on a DFA that would save `cost` on each of so many bytes.
struct budget plan_budget(const struct plan *plan, uint64_t bytes, double cost, size_t workers);
// The pattern's minimal DFA over bytes (see expand.h), or NULL if that is over budget.
struct dfa *plan_build_dfa(const struct plan *plan, const struct repertoire *repertoire,
                           struct budget budget);

// Announces more bytes to be matched as streams. Returns the machine for them, or NULL if they are
// left to the lazy DFA. Once there is a machine, it stays.
const struct prepared_dfa *plan_stream_dfa(struct plan *plan, uint64_t bytes);

// The same for a team, whose ranks must all come to the same decision.
const struct prepared_dfa *plan_agreed_dfa(struct plan *plan);

#endif
