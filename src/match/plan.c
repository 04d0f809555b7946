// The constants here are judgements. The measured costs are in costs.h.
#include "match/plan.h"

#include "automata/expand.h"
#include "automata/minimize.h"
#include "base/cpus.h"
#include "base/system.h"
#include "match/lane_nfa.h"

#include <stdlib.h>

// An input of unknown size that has outlasted its head is taken to be about this long.
#define ASSUMED_STREAM_SIZE (64 * MIB)
// Less work than this is done before a thread could start: in residues times motifs outside the
// index, and in residues times k-mer tables.
#define MOTIF_WORK_PER_THREAD (256 * KIB)
#define TABLE_WORK_PER_THREAD (128 * KIB)
// Searching a byte for so many motifs is taken to be as much work as one byte of line search.
#define MOTIFS_PER_LINE_SEARCH 16

// Below this size, the lazy DFA is done before any table could be built.
#define LEAST_BYTES_FOR_DFA (16 * KIB)
// Construction may fail, so it gets only a share of the time that it could save.
#define BUDGET_SHARE 0.25
// The least work that `always_builds` allows, and the most that any does, in about nanoseconds.
#define WORK_IF_ALWAYS_BUILDING ((size_t)200e6)
#define MOST_WORK ((size_t)2e9)
// Where there is another fast way, a DFA gets this part of its budget, and at least this much of
// it.
#define FIRST_BUDGET_DIVISOR 48
#define LEAST_FIRST_WORK ((size_t)2e6)
// An automaton from a file is likely to be deterministic. Its DFA then takes about as much time and
// memory as reading it has, and is allowed that on top.
#define WORK_PER_EDGE_STATE 50
#define MEMORY_PER_EDGE_STATE 8
// An input size at which the budget has reached MOST_WORK.
#define BYTES_FOR_MOST_WORK ((uint64_t)1 << 40)
// A DFA is tried again only at this many times the size, so that all the tries that fail cost
// little more than the last of them.
#define GROWTH_BEFORE_RETRY 4

// Some milliseconds' worth of visits to NFA states, and then about a nanosecond's worth for a byte.
#define FIRST_LAZY_WORK 2000000
#define BYTES_PER_LAZY_WORK 8

// Memory for one kind of cache or table: over all workers, and the limits for each.
#define TOTAL_MEMORY (16 * MIB)
#define LEAST_MEMORY (128 * KIB)
#define MOST_MEMORY (12 * MIB)
// The cache of reverse lookahead gets the memory of one in this many times the workers.
#define LOOKAHEAD_MEMORY_DIVISOR 4
// However many motifs share a worker's memory, each one's lazy DFA has room for some states.
#define LEAST_MOTIF_MEMORY (64 * KIB)

void plan_init(struct plan *plan, const struct pattern *pattern, const struct tuning *tuning) {
    *plan = (struct plan){.pattern = pattern, .tuning = *tuning, .scans = scans_for(tuning->simd)};
    mutex_init(&plan->lock);
    if (pattern->rules) {
        plan->rules = once_new();
    }
    if (pattern->options.with_spans) {
        plan->span_reach = once_new();
    }
    if (pattern->options.terminator == NO_TERMINATOR) {
        plan->joints = once_new();
    }
    if (pattern->source.count > 0) {
        plan->references = once_new();
    }
}

void plan_free(struct plan *plan) {
    once_free(plan->rules);
    once_free(plan->span_reach);
    once_free(plan->references);
    once_free(plan->joints);
    prepared_dfa_free(plan->prepared);
    pthread_mutex_destroy(&plan->lock);
}

uint64_t plan_expected_size(uint64_t size) {
    return size == UINT64_MAX ? ASSUMED_STREAM_SIZE : size;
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

size_t plan_threads_for_file(const struct plan *plan, uint64_t size) {
    // A size from UINT32_MAX up is worth every CPU as it is, and the product might overflow.
    if (!plan->motifs || size >= UINT32_MAX) {
        return plan_threads(plan, size);
    }
    // The pass of a k-mer table is taken to be as much work as a line search.
    const struct motif_set *motifs = plan->motifs;
    const size_t searches = motifs->unindexed.count / MOTIFS_PER_LINE_SEARCH + motifs->index.count;
    return plan_threads(plan, size * (searches + 1));
}

size_t plan_threads_for_record(const struct plan *plan, size_t size, size_t threads) {
    const size_t for_motifs = size * plan->motifs->unindexed.count / MOTIF_WORK_PER_THREAD;
    const size_t for_tables = size * plan->motifs->index.count / TABLE_WORK_PER_THREAD;
    return MIN(for_motifs + for_tables + 1, threads);
}

size_t plan_memory(size_t workers) {
    return MIN(MAX(TOTAL_MEMORY / workers, LEAST_MEMORY), MOST_MEMORY);
}

size_t plan_lookahead_memory(size_t workers) {
    return plan_memory(LOOKAHEAD_MEMORY_DIVISOR * workers);
}

size_t plan_motif_memory(const struct motif_set *motifs, size_t workers) {
    return MAX(plan_memory(workers) / motifs->scratches, LEAST_MOTIF_MEMORY);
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

struct budget plan_budget(const struct plan *plan, uint64_t bytes, double saving, size_t workers) {
    const double share = bytes < LEAST_BYTES_FOR_DFA ? 0 : (double)bytes * saving * BUDGET_SHARE;
    const size_t earned = (size_t)MIN(share, (double)MOST_WORK);
    const size_t least = plan->tuning.always_builds ? WORK_IF_ALWAYS_BUILDING : 0;
    return (struct budget){.work = MAX(earned, least), .memory = plan_memory(workers)};
}

size_t plan_lazy_work(uint64_t bytes) {
    return (size_t)MIN(FIRST_LAZY_WORK + bytes / BYTES_PER_LAZY_WORK, SIZE_MAX / 2);
}

bool plan_may_try_again(struct last_try last_try, uint64_t bytes) {
    return bytes >= GROWTH_BEFORE_RETRY * last_try.bytes;
}

// A byte earns less than one unit of work, so the work is the greater only where `always_builds`
// has given more than the input earned. Trying again before the input earns more would fail again.
struct last_try plan_note_try(uint64_t bytes, struct budget budget) {
    return (struct last_try){MAX(bytes, budget.work)};
}

// A DFA seldom has fewer states than its NFA, so a long list of words need not even be tried.
static bool may_fit(const struct nfa *nfa, struct budget budget) {
    const size_t states = nfa->states.count - nfa->edge_states;
    return states * nfa->alphabet->size * sizeof(uint32_t) <= budget.memory;
}

// Takes over a DFA over symbols, which may be NULL.
static struct dfa *in_bytes(struct dfa *symbolic, const struct nfa *nfa,
                            const struct repertoire *repertoire, struct budget budget) {
    if (!symbolic) {
        return NULL;
    }
    // Expanding minimises too. Doing so first spares it work, but little for an automaton that was
    // read with about as many transitions.
    const bool is_nearly_done = (size_t)symbolic->states * symbolic->width <= nfa->edge_states;
    if (!is_nearly_done) {
        symbolic = dfa_minimize(symbolic);
    }
    struct dfa *dfa = dfa_expand(symbolic, nfa->alphabet, repertoire, budget);
    dfa_free(symbolic);
    return dfa;
}

struct dfa *plan_build_dfa(const struct nfa *nfa, const struct repertoire *repertoire,
                           struct budget budget) {
    if (budget.work == 0 || !may_fit(nfa, budget)) {
        return NULL;
    }
    budget.work += nfa->edge_states * WORK_PER_EDGE_STATE;
    budget.memory += nfa->edge_states * MEMORY_PER_EDGE_STATE;
    return in_bytes(dfa_from_nfa(nfa, budget), nfa, repertoire, budget);
}

struct dfa *plan_build_partial_dfa(struct lazy *lazy, const struct repertoire *repertoire,
                                   size_t workers) {
    const struct budget budget = {MOST_WORK, plan_memory(workers)};
    return in_bytes(dfa_from_lazy(lazy), lazy->stepper.nfa, repertoire, budget);
}

struct budget plan_first_budget(struct budget earned) {
    earned.work = MIN(earned.work, MAX(earned.work / FIRST_BUDGET_DIVISOR, LEAST_FIRST_WORK));
    return earned;
}

// Whether the bit-parallel NFA would run in lanes on text like the sample, at about a DFA's speed.
static bool has_fast_bit_lanes(const struct plan *plan, struct bytes sample) {
    const struct nfa *nfa = plan->pattern->nfa;
    const bool may_run = nfa_is_plain(nfa) &&
                         alphabet_has_byte_symbols(nfa->alphabet, sample, bytes_are_ascii(sample));
    struct lane_nfa *lanes = may_run ? lane_nfa_new(nfa) : NULL;
    const bool is_fast =
        lanes && cost_of_bit_lanes(&lanes->table, plan->tuning.simd) < COST_OF_LAZY_DFA / 2;
    free(lanes);
    return is_fast;
}

// Takes over the DFA, which may be NULL.
static void keep_stream_dfa(struct plan *plan, struct dfa *dfa, uint64_t bytes,
                            struct budget budget) {
    if (dfa) {
        plan->prepared =
            prepared_dfa_new(dfa, dfa->states, plan_kernel(plan, dfa->states, dfa->width));
    }
    plan->last_try = plan_note_try(bytes, budget);
}

// A try that fails takes all of its budget. That would be most of the time of the bit-parallel NFA.
static void try_stream_dfa(struct plan *plan, struct bytes sample) {
    const struct budget earned = plan_budget(plan, plan->bytes_expected, COST_OF_LAZY_DFA, 1);
    const struct budget first = plan_first_budget(earned);
    const bool is_frugal =
        first.work < earned.work && !plan->tuning.always_builds && has_fast_bit_lanes(plan, sample);
    keep_stream_dfa(plan, plan_build_dfa(plan->pattern->nfa, NULL, is_frugal ? first : earned),
                    plan->bytes_expected, earned);
}

const struct prepared_dfa *plan_stream_dfa(struct plan *plan, uint64_t bytes, struct bytes sample) {
    mutex_lock(&plan->lock);
    plan->bytes_expected += bytes;
    if (!plan->prepared && plan_may_try_again(plan->last_try, plan->bytes_expected)) {
        try_stream_dfa(plan, sample);
    }
    const struct prepared_dfa *prepared = plan->prepared;
    mutex_unlock(&plan->lock);
    return prepared;
}

uint64_t plan_stream_bytes(struct plan *plan) {
    mutex_lock(&plan->lock);
    const uint64_t bytes = plan->bytes_expected;
    mutex_unlock(&plan->lock);
    return bytes;
}

const struct prepared_dfa *plan_agreed_dfa(struct plan *plan) {
    mutex_lock(&plan->lock);
    if (!plan->prepared && plan->last_try.bytes < BYTES_FOR_MOST_WORK) {
        const struct budget most = plan_budget(plan, BYTES_FOR_MOST_WORK, COST_OF_LAZY_DFA, 1);
        keep_stream_dfa(plan, plan_build_dfa(plan->pattern->nfa, NULL, most), BYTES_FOR_MOST_WORK,
                        most);
    }
    const struct prepared_dfa *prepared = plan->prepared;
    mutex_unlock(&plan->lock);
    return prepared;
}
