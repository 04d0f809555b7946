// The constants here are judgements. The measured costs are in costs.h.
#include "match/line_plan.h"

// A smaller input does not repay building a prefilter. A long list of patterns needs more.
#define LEAST_BYTES_FOR_PREFILTER (16 * KIB)
#define PREFILTER_BYTES_PER_NFA_STATE 16
// A smaller block says little about the input.
#define LEAST_SAMPLE 2048
// A prefilter that has given way on so many blocks in a row may be tuned to the wrong text.
#define FAILURES_BEFORE_RETUNING 3
// For an NFA of more states, building the prefilter a second time costs too much.
#define LARGEST_RETUNED_NFA 4096
// The wait after a prefilter gives way doubles up to so many times, which makes it 63 blocks.
#define MOST_DOUBLINGS 6
// On logs and prose, listing was level with stopping at each candidate where they were 2 to 4 KiB
// apart, a third faster at 600 bytes, and a quarter slower where there was none.
#define MOST_BYTES_PER_LISTED_CANDIDATE (2 * KIB)

// The nanoseconds a byte that a line DFA is expected to save beside a prefilter that works.
#define SAVING_BESIDE_PREFILTER 0.03
// The states that a DFA is taken to have once a small budget has not sufficed for it.
#define LARGE_DFA_STATES 20000

// A DFA that is too large for its first budget is taken to cost so much a byte. It is tried again
// if the other engines cost more after so many blocks, with this many times the budget that failed.
#define COST_OF_LARGE_DFA 0.7
#define BLOCKS_BEFORE_RETRY 16
#define BUDGET_GROWTH 4
// A smaller input does not repay making the other engines.
#define LEAST_BYTES_FOR_ENGINES (64 * KIB)
// The lazy DFA with a partial DFA in front is taken to cost this once it has learnt the text.
#define COST_OF_LEARNT_DFA 0.8
// With more extra cost a byte, the lazy DFA is building too many states for a partial DFA to last.
#define MOST_EXTRA_COST_FOR_PARTIAL_DFA 1.5
// Building a partial DFA, in nanoseconds for each transition of the lazy DFA's table.
#define PARTIAL_DFA_COST_PER_TRANSITION 100
// The text may change, so an engine that is not running is given back this share of its losses for
// each block.
#define FORGOTTEN_SHARE 0.02

// A backtracker takes ten nanoseconds a byte or more. With less of the input than these, it takes
// less time than a DFA over all of it, or than making the closer automaton.
#define LEAST_BACKTRACKED_SHARE 0.03
#define LEAST_BACKTRACKED_BYTES (2 * MIB)

// Fewer bytes do not fill a kernel's lanes.
#define LEAST_BYTES_FOR_REVERSE_DFA (2 * KIB)
// There is no telling how many more lines will match, so expect this many times those so far.
#define MATCHING_LINES_TO_COME 2

void line_plan_expect(struct line_plan *line_plan, uint64_t bytes) {
    line_plan->bytes_expected = line_plan->bytes_seen + bytes;
}

void line_plan_note_block(struct line_plan *line_plan, size_t size) {
    line_plan->bytes_seen += size;
    line_plan->bytes_expected = MAX(line_plan->bytes_expected, line_plan->bytes_seen);
}

static bool wants_new_prefilter(const struct line_plan *line_plan, size_t block_size) {
    const size_t nfa_states = line_plan->plan->pattern->nfa->states.count;
    const uint64_t least_bytes =
        LEAST_BYTES_FOR_PREFILTER + nfa_states * PREFILTER_BYTES_PER_NFA_STATE;
    const bool would_pay = block_size >= LEAST_SAMPLE && line_plan->bytes_expected >= least_bytes;
    if (!line_plan->has_tried_prefilter) {
        return would_pay || line_plan->plan->tuning.always_builds;
    }
    return would_pay && line_plan->prefilter_failures == FAILURES_BEFORE_RETUNING &&
           nfa_states <= LARGEST_RETUNED_NFA;
}

enum prefilter_step line_plan_prefilter_step(struct line_plan *line_plan, size_t block_size) {
    if (line_plan->plan->tuning.kernel) {
        return PREFILTER_SKIP;
    }
    if (line_plan->blocks_to_skip > 0) {
        line_plan->blocks_to_skip--;
        return PREFILTER_SKIP;
    }
    if (wants_new_prefilter(line_plan, block_size)) {
        return PREFILTER_BUILD_AND_RUN;
    }
    return line_plan->has_prefilter ? PREFILTER_RUN : PREFILTER_SKIP;
}

// A DFA that is yet to be built is guessed to have a state for each of the NFA's.
static double guess_dfa_cost(const struct line_plan *line_plan) {
    const struct pattern *pattern = line_plan->plan->pattern;
    const uint32_t states =
        line_plan->dfa_is_large ? LARGE_DFA_STATES : (uint32_t)pattern->nfa->states.count;
    const uint32_t classes = MIN(pattern->alphabet->size, 256);
    return plan_kernel(line_plan->plan, states, classes)->cost(states, classes);
}

void line_plan_note_prefilter(struct line_plan *line_plan, bool was_built) {
    line_plan->has_tried_prefilter = true;
    line_plan->has_prefilter = was_built;
    line_plan->guessed_dfa_cost = guess_dfa_cost(line_plan);
}

// A prefilter that has given way once may yet work, so the first try beside one gets little.
static bool tries_with_small_budget(const struct line_plan *line_plan) {
    return line_plan->has_prefilter && !line_plan->has_dfa && !line_plan->dfa_is_large;
}

static struct budget budget_for(const struct line_plan *line_plan, double saving) {
    return plan_budget(line_plan->plan, line_plan->bytes_expected, saving, line_plan->workers);
}

// A try that fails takes all of its budget, so the other engines are given their chance before much
// is risked.
struct budget line_plan_dfa_budget(const struct line_plan *line_plan) {
    if (tries_with_small_budget(line_plan)) {
        return budget_for(line_plan, SAVING_BESIDE_PREFILTER);
    }
    const struct budget earned = budget_for(line_plan, COST_OF_LAZY_DFA);
    if (line_plan->has_dfa || line_plan->plan->tuning.always_builds) {
        return earned;
    }
    struct budget budget = plan_first_budget(earned);
    if (line_plan->engine_blocks >= BLOCKS_BEFORE_RETRY) {
        const double saving = line_plan->costs[line_plan_engine(line_plan)] - COST_OF_LARGE_DFA;
        const size_t work = budget_for(line_plan, MIN(MAX(saving, 0), COST_OF_LAZY_DFA)).work;
        budget.work = MAX(budget.work, work);
    }
    return budget;
}

static bool may_try_first_dfa(const struct line_plan *line_plan) {
    return !line_plan->has_dfa &&
           line_plan_dfa_budget(line_plan).work / BUDGET_GROWTH > line_plan->failed_work;
}

double line_plan_cost_without_prefilter(const struct line_plan *line_plan) {
    if (line_plan->has_dfa) {
        return line_plan->dfa_cost;
    }
    if (line_plan->has_engines) {
        return MIN(line_plan->costs[line_plan_engine(line_plan)], COST_OF_LAZY_DFA);
    }
    return line_plan->failed_work == 0 ? line_plan->guessed_dfa_cost : COST_OF_LAZY_DFA;
}

void line_plan_note_prefilter_run(struct line_plan *line_plan, size_t done, size_t block_size) {
    if (done < block_size) {
        const unsigned doublings = MIN(line_plan->prefilter_failures, MOST_DOUBLINGS);
        line_plan->blocks_to_skip = ((size_t)1 << doublings) - 1;
        line_plan->prefilter_failures++;
    } else if (block_size >= LEAST_SAMPLE) {
        line_plan->prefilter_failures = 0;
    }
}

bool line_plan_considers_probes(size_t factors) {
    return factors <= MOST_PROBED_FACTORS;
}

// Probes lose little while each factor has a bucket of its own.
bool line_plan_considers_hashes(size_t factors) {
    return factors > PROBE_BUCKETS;
}

enum prefilter_kind line_plan_choose_prefilter(struct prefilter_options options) {
    if (options.hash_stride == 0) {
        return options.probes > 0 ? PREFILTER_PROBES : PREFILTER_NONE;
    }
    if (options.probes == 0) {
        return PREFILTER_HASHES;
    }
    const double probing =
        cost_of_probing(options.simd, options.probes) + options.candidate_rate * COST_OF_CANDIDATE;
    return cost_of_hashing(options.hash_stride) < probing ? PREFILTER_HASHES : PREFILTER_PROBES;
}

bool line_plan_probe_pays(enum simd simd, double candidates_removed) {
    return candidates_removed * COST_OF_FALSE_CANDIDATE >= cost_of_probe(simd);
}

double line_plan_probe_waste(double waste, enum simd simd, size_t false_candidates, size_t bytes) {
    const double of_candidates = (double)false_candidates * COST_OF_CANDIDATE;
    const double of_another_probe = (double)bytes * cost_of_probe(simd);
    return MAX(0, waste + of_candidates - of_another_probe);
}

bool line_plan_wants_another_probe(double waste) {
    return waste > COST_OF_CHOOSING_PROBES;
}

bool line_plan_lists_candidates(size_t candidates, size_t bytes) {
    return candidates * MOST_BYTES_PER_LISTED_CANDIDATE > bytes;
}

bool line_plan_wants_dfa(const struct line_plan *line_plan, bool block_is_ascii) {
    // The line DFA is unsure of lines with characters that it was not built for. It is built again
    // once those lines have cost more than building does.
    const bool lacks_characters = !block_is_ascii && line_plan->unsure_cost > line_plan->build_cost;
    return may_try_first_dfa(line_plan) || (line_plan->has_dfa && lacks_characters);
}

void line_plan_note_dfa(struct line_plan *line_plan, const struct prepared_dfa *built,
                        double seconds) {
    if (!built && tries_with_small_budget(line_plan)) {
        // A large DFA is slower, so the prefilter has less to beat, and runs again at once.
        line_plan->dfa_is_large = true;
        line_plan->guessed_dfa_cost = guess_dfa_cost(line_plan);
        line_plan->blocks_to_skip = 0;
        return;
    }
    line_plan->failed_work = built ? 0 : line_plan_dfa_budget(line_plan).work;
    line_plan->build_cost = 2 * line_plan->build_cost + seconds * 1e9;
    line_plan->unsure_cost = 0;
    if (built) {
        line_plan->has_dfa = true;
        line_plan->dfa_cost = built->cost;
    }
}

void line_plan_note_unsure(struct line_plan *line_plan, size_t bytes) {
    line_plan->unsure_cost += (double)bytes * COST_OF_LAZY_DFA;
}

bool line_plan_wants_engines(const struct line_plan *line_plan, size_t block_size) {
    return !line_plan->has_engines && block_size >= LEAST_SAMPLE && line_plan->failed_work > 0 &&
           line_plan->bytes_expected >= LEAST_BYTES_FOR_ENGINES;
}

void line_plan_note_engines(struct line_plan *line_plan, bool has_tails,
                            const struct bit_table *table) {
    const enum simd simd = line_plan->plan->tuning.simd;
    line_plan->has_engines = true;
    line_plan->least_costs[ENGINE_TAILS] = has_tails ? cost_of_probing(simd, 1) : COST_IMPOSSIBLE;
    line_plan->least_costs[ENGINE_BIT_LANES] =
        table ? cost_of_bit_lanes(table, simd) : COST_IMPOSSIBLE;
    line_plan->least_costs[ENGINE_LAZY_DFA] = COST_OF_LEARNT_DFA;
    memcpy(line_plan->costs, line_plan->least_costs, sizeof line_plan->costs);
}

enum line_engine line_plan_engine(const struct line_plan *line_plan) {
    enum line_engine best = ENGINE_LAZY_DFA;
    for (enum line_engine engine = ENGINE_TAILS; engine < ENGINE_LAZY_DFA && line_plan->has_engines;
         engine++) {
        best = line_plan->costs[engine] < line_plan->costs[best] ? engine : best;
    }
    return best;
}

// A cost moves only part of the way, because an engine's first blocks build its states.
void line_plan_note_engine(struct line_plan *line_plan, enum line_engine engine, double cost,
                           double lazy_extra_cost) {
    line_plan->engine_blocks++;
    for (enum line_engine other = ENGINE_TAILS; other < LINE_ENGINES; other++) {
        double *estimate = &line_plan->costs[other];
        *estimate += other == engine
                         ? (cost - *estimate) / 4
                         : (line_plan->least_costs[other] - *estimate) * FORGOTTEN_SHARE;
    }
    if (engine == ENGINE_LAZY_DFA) {
        line_plan->lazy_extra_cost = lazy_extra_cost;
    }
}

bool line_plan_runs_partial_dfa(const struct line_plan *line_plan) {
    return line_plan->has_engines && line_plan->lazy_extra_cost < MOST_EXTRA_COST_FOR_PARTIAL_DFA;
}

bool line_plan_wants_partial_dfa(const struct line_plan *line_plan, size_t transitions) {
    const double price = (double)transitions * PARTIAL_DFA_COST_PER_TRANSITION;
    return line_plan_runs_partial_dfa(line_plan) &&
           line_plan->unsure_cost > MAX(price, line_plan->partial_costs / 2);
}

void line_plan_note_partial_dfa(struct line_plan *line_plan) {
    line_plan->partial_costs += line_plan->unsure_cost;
    line_plan->unsure_cost = 0;
}

bool line_plan_wants_reference_filter(const struct line_plan *line_plan, uint64_t backtracked) {
    const double share = (double)backtracked / (double)MAX(line_plan->bytes_seen, 1);
    return line_plan->plan->tuning.always_builds ||
           (share > LEAST_BACKTRACKED_SHARE &&
            share * (double)line_plan->bytes_expected > LEAST_BACKTRACKED_BYTES);
}

bool line_plan_wants_reverse_dfa(size_t bytes) {
    return bytes >= LEAST_BYTES_FOR_REVERSE_DFA;
}

struct budget line_plan_reverse_dfa_budget(const struct plan *plan, uint64_t bytes,
                                           size_t workers) {
    return plan_budget(plan, MATCHING_LINES_TO_COME * bytes, COST_OF_LAZY_DFA, workers);
}
