#include "match/plan.h"

#include "automata/expand.h"
#include "automata/minimize.h"
#include "base/cpus.h"
#include "base/system.h"

#include <stdlib.h>

// Below this, the lazy DFA is done before any table could be built.
#define LEAST_BYTES_FOR_DFA (16 * KIB)
// Construction may fail, so it gets only a share of the time that it could save.
#define BUDGET_SHARE 0.25
#define EAGER_WORK ((size_t)200e6)
#define MOST_WORK ((size_t)2e9)
// Enough to earn that much.
#define TEAM_BYTES ((uint64_t)1 << 40)
// Memory for one kind of cache or table, over all workers and for each.
#define TOTAL_MEMORY (16 * MIB)
#define LEAST_MEMORY (128 * KIB)
#define MOST_MEMORY (12 * MIB)

void plan_init(struct plan *plan, const struct pattern *pattern, const struct tuning *tuning) {
    *plan = (struct plan){.pattern = pattern,
                          .part_count = pattern->part_count,
                          .tuning = *tuning,
                          .scans = scans_for(tuning->simd)};
    mutex_init(&plan->lock);
    if (pattern->part_count > 0) {
        plan->parts = allocate(pattern->part_count, sizeof *plan->parts);
    }
    for (size_t i = 0; i < pattern->part_count; i++) {
        plan_init(&plan->parts[i], pattern->parts[i], tuning);
    }
}

void plan_free(struct plan *plan) {
    for (size_t i = 0; i < plan->part_count; i++) {
        plan_free(&plan->parts[i]);
    }
    free(plan->parts);
    prepared_dfa_free(plan->prepared);
    pthread_mutex_destroy(&plan->lock);
}

size_t plan_threads(const struct plan *plan, uint64_t size) {
    if (plan->tuning.threads > 0) {
        return plan->tuning.threads;
    }
    if (size < 2 * BYTES_PER_THREAD) {
        return 1;
    }
    const size_t cpus = plan->tuning.cpus > 0 ? plan->tuning.cpus : usable_cpus();
    return (size_t)MIN(size / BYTES_PER_THREAD, cpus);
}

size_t plan_memory(size_t workers) {
    return MIN(MAX(TOTAL_MEMORY / workers, LEAST_MEMORY), MOST_MEMORY);
}

const struct priced_kernel *plan_kernel(const struct plan *plan, uint32_t states,
                                        uint32_t classes) {
    const struct kernel *named = plan->tuning.kernel;
    if (named && named->fit(states, classes).holds) {
        return priced_kernel_of(named);
    }
    const struct priced_kernel *best = priced_kernel_of(&sequential_kernel);
    for (size_t i = 0; kernel_at(i); i++) {
        const struct priced_kernel *priced = priced_kernel_of(kernel_at(i));
        if (simd_includes(plan->tuning.simd, priced->kernel->needs) &&
            priced->cost(states, classes) < best->cost(states, classes)) {
            best = priced;
        }
    }
    return best;
}

struct budget plan_budget(const struct plan *plan, uint64_t bytes, double cost, size_t workers) {
    const double share = bytes < LEAST_BYTES_FOR_DFA ? 0 : (double)bytes * cost * BUDGET_SHARE;
    const size_t work = (size_t)MIN(share, (double)MOST_WORK);
    return (struct budget){MAX(work, plan->tuning.eager ? EAGER_WORK : 0), plan_memory(workers)};
}

struct dfa *plan_build_dfa(const struct plan *plan, const struct repertoire *repertoire,
                           struct budget budget) {
    // A DFA seldom has fewer states than its NFA, so a long list of words need not even be tried.
    const struct nfa *nfa = plan->pattern->nfa;
    const bool hopeless =
        (nfa->states.count - nfa->edge_states) * nfa->alphabet->size * sizeof(uint32_t) >
        budget.memory;
    struct dfa *symbolic = budget.work > 0 && !hopeless ? dfa_from_nfa(nfa, budget) : NULL;
    if (!symbolic) {
        return NULL;
    }
    symbolic = dfa_minimize(symbolic);
    struct dfa *dfa = dfa_expand(symbolic, plan->pattern->alphabet, repertoire, budget);
    dfa_free(symbolic);
    return dfa;
}

static void try_dfa(struct plan *plan, uint64_t bytes) {
    const struct budget budget = plan_budget(plan, bytes, COST_OF_LAZY_DFA, 1);
    struct dfa *dfa = plan_build_dfa(plan, NULL, budget);
    plan->prepared =
        dfa ? prepared_dfa_new(dfa, dfa->states, plan_kernel(plan, dfa->states, dfa->width)) : NULL;
    plan->bytes_at_last_try = MAX(bytes, budget.work);
}

const struct prepared_dfa *plan_stream_dfa(struct plan *plan, uint64_t bytes) {
    mutex_lock(&plan->lock);
    plan->bytes_expected += bytes;
    // Trying again only at four times the size keeps the failures' cost in proportion.
    if (!plan->prepared && plan->bytes_expected >= 4 * plan->bytes_at_last_try) {
        try_dfa(plan, plan->bytes_expected);
    }
    const struct prepared_dfa *prepared = plan->prepared;
    mutex_unlock(&plan->lock);
    return prepared;
}

const struct prepared_dfa *plan_agreed_dfa(struct plan *plan) {
    mutex_lock(&plan->lock);
    if (!plan->prepared && plan->bytes_at_last_try < TEAM_BYTES) {
        try_dfa(plan, TEAM_BYTES);
    }
    const struct prepared_dfa *prepared = plan->prepared;
    mutex_unlock(&plan->lock);
    return prepared;
}
