#include "match/lines/line_finder.h"

#include "base/invariant.h"
#include "base/system.h"

// A filter takes some tens of microseconds to build, and more for a long list of patterns.
#define LEAST_BYTES_FOR_FILTER (16 * KIB)
#define FILTER_BYTES_PER_NFA_STATE 16
// Tuning a filter afresh is worth it only for a pattern of ordinary size.
#define LARGEST_RETUNED_NFA 4096
// The longest rest is 2 to this power, in blocks.
#define LONGEST_REST 6
// Beside a filter that works, a DFA may save only about this much a byte.
#define GAIN_OVER_FILTER 0.03
#define LARGE_DFA 20000
// A block this small says little about the input.
#define LEAST_SAMPLE 2048

void line_finder_init(struct line_finder *finder, const struct plan *plan, size_t workers) {
    *finder = (struct line_finder){.plan = plan,
                                   .workers = workers,
                                   .lazy = lazy_new(plan->pattern->nfa, plan_memory(workers))};
}

void line_finder_free(struct line_finder *finder) {
    lazy_free(finder->lazy);
    prefilter_free(finder->prefilter);
    line_dfa_free(finder->dfa);
}

void line_finder_expect(struct line_finder *finder, uint64_t bytes) {
    finder->bytes_expected = finder->bytes_seen + bytes;
}

bool line_finder_matches(struct line_finder *finder, struct bytes line) {
    struct lazy *lazy = finder->lazy;
    finder->transitions += line.size;
    return lazy_run(lazy, lazy_start(lazy, SIDE_EDGE), line) == lazy_matched(lazy);
}

static uint8_t terminator_of(const struct line_finder *finder) {
    return (uint8_t)finder->plan->pattern->options.terminator;
}

static void run_lazily(struct line_finder *finder, struct bytes text, size_t at,
                       struct u32_list *line_ends) {
    while (at < text.size) {
        const size_t end = bytes_find(text, at, terminator_of(finder));
        if (line_finder_matches(finder, bytes_slice(text, at, end + 1))) {
            u32_push(line_ends, (uint32_t)end);
        }
        at = end + 1;
    }
}

// Decides the unsure hits from `first` on, and returns how many bytes their lines have.
static size_t decide_unsure_lines(struct line_finder *finder, struct bytes text,
                                  struct u32_list *line_ends, size_t first) {
    uint32_t any = 0;
    for (size_t i = first; i < line_ends->count; i++) {
        any |= line_ends->items[i];
    }
    if (!(any & LINE_UNSURE)) {
        return 0;
    }
    size_t bytes = 0;
    size_t kept = first;
    for (size_t i = first; i < line_ends->count; i++) {
        const uint32_t end = line_ends->items[i] & ~LINE_UNSURE;
        bool matches = true;
        if (line_ends->items[i] & LINE_UNSURE) {
            const size_t start = bytes_after_last(text, end, terminator_of(finder));
            matches = line_finder_matches(finder, bytes_slice(text, start, end + 1));
            bytes += end - start;
        }
        line_ends->items[kept] = end;
        kept += matches;
    }
    line_ends->count = kept;
    return bytes;
}

static bool may_try_dfa(const struct line_finder *finder) {
    return !finder->dfa && finder->bytes_expected >= 4 * finder->bytes_at_last_try;
}

// What a byte would cost without the filter. A DFA that is yet to be built is guessed to have a
// state for each of the NFA's, until a quick attempt shows it to be large.
static double rival_cost(const struct line_finder *finder) {
    const struct pattern *pattern = finder->plan->pattern;
    if (finder->dfa) {
        return finder->dfa->prepared->cost;
    }
    const uint32_t states = finder->dfa_is_large ? LARGE_DFA : (uint32_t)pattern->nfa->states.count;
    const uint32_t classes = MIN(pattern->alphabet->size, 256);
    return may_try_dfa(finder) ? plan_kernel(finder->plan, states, classes)->cost(states, classes)
                               : COST_OF_LAZY_DFA;
}

static void tune_filter(struct line_finder *finder, struct bytes sample) {
    prefilter_free(finder->prefilter);
    finder->prefilter = prefilter_new(finder->plan, sample);
    finder->filter_tried = true;
}

// Returns the offset of the first line that is still to be searched.
static size_t run_prefilter(struct line_finder *finder, struct block block,
                            struct u32_list *line_ends) {
    const struct plan *plan = finder->plan;
    const size_t nfa_size = plan->pattern->nfa->states.count;
    if (plan->tuning.kernel) {
        return 0;
    }
    if (finder->filter_rest > 0) {
        finder->filter_rest--;
        return 0;
    }
    const bool worthwhile =
        block.text.size >= LEAST_SAMPLE &&
        finder->bytes_expected >= LEAST_BYTES_FOR_FILTER + nfa_size * FILTER_BYTES_PER_NFA_STATE;
    if (finder->filter_tried ? finder->filter_failures == LONGEST_REST / 2 &&
                                   nfa_size <= LARGEST_RETUNED_NFA && worthwhile
                             : worthwhile || plan->tuning.eager) {
        tune_filter(finder, block.text);
    }
    if (!finder->prefilter) {
        return 0;
    }
    const size_t done =
        prefilter_run(finder->prefilter, finder->lazy, block, rival_cost(finder), line_ends);
    decide_unsure_lines(finder, block.text, line_ends, 0);
    if (done < block.text.size) {
        finder->filter_rest = ((size_t)1 << MIN(finder->filter_failures, LONGEST_REST)) - 1;
        finder->filter_failures++;
    } else if (block.text.size >= LEAST_SAMPLE) {
        finder->filter_failures = 0;
    }
    return done;
}

// Builds a machine for the characters seen so far, and those of this text. Keeps the old one, if
// there is one, when the new is over budget.
static void build_dfa(struct line_finder *finder, struct block block) {
    const struct plan *plan = finder->plan;
    const bool quick = finder->prefilter && !finder->dfa && !finder->dfa_is_large;
    const struct budget budget = plan_budget(
        plan, finder->bytes_expected, quick ? GAIN_OVER_FILTER : COST_OF_LAZY_DFA, finder->workers);
    const double started = clock_seconds();
    if (!block.is_ascii && plan->pattern->alphabet->decodes) {
        repertoire_add(&finder->repertoire, block.text);
    }
    struct dfa *dfa = plan_build_dfa(plan, &finder->repertoire, budget);
    if (dfa) {
        line_dfa_free(finder->dfa);
        finder->dfa = line_dfa_new(dfa, plan);
    }
    if (quick && !dfa) {
        finder->dfa_is_large = true;
        finder->filter_rest = 0;
        return;
    }
    finder->bytes_at_last_try = MAX(finder->bytes_expected, plan->tuning.eager ? budget.work : 0);
    finder->build_cost = 2 * finder->build_cost + (clock_seconds() - started) * 1e9;
    finder->unsure_cost = 0;
}

static void find_line_ends(struct line_finder *finder, struct block block,
                           struct u32_list *line_ends) {
    finder->bytes_seen += block.text.size;
    finder->bytes_expected = MAX(finder->bytes_expected, finder->bytes_seen);
    line_ends->count = 0;
    const size_t at = run_prefilter(finder, block, line_ends);
    if (at == block.text.size) {
        return;
    }
    // New characters join the repertoire once they have cost more than building does.
    if (may_try_dfa(finder) || (finder->unsure_cost > finder->build_cost && !block.is_ascii)) {
        build_dfa(finder, block);
    }
    if (!finder->dfa) {
        run_lazily(finder, block.text, at, line_ends);
        return;
    }
    const size_t first = line_ends->count;
    line_dfa_run(finder->dfa, line_dfa_start(finder->dfa), block.text, at, line_ends);
    finder->transitions += block.text.size - at;
    finder->unsure_cost +=
        (double)decide_unsure_lines(finder, block.text, line_ends, first) * COST_OF_LAZY_DFA;
}

static bool are_line_ends(struct u32_view line_ends, struct bytes text, uint8_t terminator) {
    for (size_t i = 0; i < line_ends.count; i++) {
        if (line_ends.items[i] >= text.size || text.data[line_ends.items[i]] != terminator) {
            return false;
        }
    }
    return u32_is_increasing(line_ends);
}

void line_finder_run(struct line_finder *finder, struct block block, struct u32_list *line_ends) {
    ASSERT(block.text.size > 0 && block.text.data[block.text.size - 1] == terminator_of(finder));
    ASSERT(!block.is_ascii || scalar_scans.census(block.text).is_ascii);
    find_line_ends(finder, block, line_ends);
    ASSERT(are_line_ends(u32_all(line_ends), block.text, terminator_of(finder)));
}
