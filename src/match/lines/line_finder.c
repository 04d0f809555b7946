#include "match/lines/line_finder.h"

#include "base/invariant.h"
#include "base/system.h"

#include <stdlib.h>

// With lookarounds there is no bit-parallel NFA to take over from a lazy DFA that keeps needing new
// states. PCRE2 does that, if the pattern has it.
static void renew_work_limit(struct line_finder *finder) {
    const struct pattern *pattern = finder->plan->pattern;
    if (pattern->backtracker && nfa_has_items(pattern->nfa)) {
        finder->lazy->work_limit =
            plan_lazy_work(MAX(finder->line_plan.bytes_expected, finder->transitions));
    }
}

void line_finder_init(struct line_finder *finder, const struct plan *plan, size_t workers) {
    *finder = (struct line_finder){.plan = plan,
                                   .line_plan = {.plan = plan, .workers = workers},
                                   .lazy = lazy_new(plan->pattern->nfa, plan_memory(workers))};
    renew_work_limit(finder);
}

void line_finder_free(struct line_finder *finder) {
    lazy_free(finder->lazy);
    backtracker_free_scratch(finder->stand_in);
    prefilter_free(finder->prefilter);
    line_dfa_free(finder->own_dfa);
    tail_finder_free(finder->tails);
    free(finder->lane_nfa);
    line_dfa_free(finder->partial_dfa);
    free(finder->mark_space.marks);
}

void line_finder_borrow_dfa(struct line_finder *finder, const struct line_dfa *dfa,
                            const struct repertoire *repertoire) {
    finder->dfa = dfa;
    finder->repertoire = *repertoire;
    line_plan_note_dfa(&finder->line_plan, dfa->prepared, 0);
}

void line_finder_expect(struct line_finder *finder, uint64_t bytes) {
    line_plan_expect(&finder->line_plan, bytes);
}

// Where PCRE2 reaches a limit too, the lazy DFA goes on without one.
static bool matches_past_work_limit(struct line_finder *finder, struct bytes line) {
    struct lazy *lazy = finder->lazy;
    if (!finder->stand_in) {
        finder->stand_in = backtracker_new_scratch(finder->plan->pattern->backtracker);
    }
    bool matches = backtracker_matches(finder->stand_in, bytes_slice(line, 0, line.size - 1));
    if (finder->stand_in->error) {
        finder->stand_in->error = NULL;
        lazy->work_limit = SIZE_MAX;
        matches = lazy_run(lazy, lazy_start(lazy, SIDE_EDGE), line) == lazy_matched(lazy);
    }
    renew_work_limit(finder);
    return matches;
}

bool line_finder_matches(struct line_finder *finder, struct bytes line) {
    struct lazy *lazy = finder->lazy;
    finder->transitions += line.size;
    const lazy_state state = lazy_run(lazy, lazy_start(lazy, SIDE_EDGE), line);
    return UNLIKELY(state == LAZY_UNKNOWN) ? matches_past_work_limit(finder, line)
                                           : state == lazy_matched(lazy);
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

// Has the lazy DFA decide the unsure lines of the list, from index `first` on. Returns how many
// bytes those lines have.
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
        kept += matches; // without a branch, which would be hard to predict
    }
    line_ends->count = kept;
    return bytes;
}

// Returns the offset of the first line that is still to be searched.
static size_t run_prefilter(struct line_finder *finder, struct block block,
                            struct u32_list *line_ends) {
    struct line_plan *line_plan = &finder->line_plan;
    const enum prefilter_step step = line_plan_prefilter_step(line_plan, block.text.size);
    if (step == PREFILTER_BUILD_AND_RUN) {
        prefilter_free(finder->prefilter);
        finder->prefilter = prefilter_new(finder->plan, block.text);
        line_plan_note_prefilter(line_plan, finder->prefilter != NULL);
    }
    if (step == PREFILTER_SKIP || !finder->prefilter) {
        return 0;
    }
    const size_t done = prefilter_run(finder->prefilter, finder->lazy, block,
                                      line_plan_cost_without_prefilter(line_plan), line_ends);
    decide_unsure_lines(finder, block.text, line_ends, 0);
    line_plan_note_prefilter_run(line_plan, done, block.text.size);
    return done;
}

static void add_to_repertoire(struct line_finder *finder, struct block block) {
    if (!block.is_ascii && finder->plan->pattern->alphabet->decodes) {
        repertoire_add(&finder->repertoire, block.text);
    }
}

// Builds a line DFA for the characters of this block and of those that earlier tries saw. If it is
// over budget, any earlier line DFA stays.
static void build_dfa(struct line_finder *finder, struct block block) {
    const struct plan *plan = finder->plan;
    const double started = clock_seconds();
    add_to_repertoire(finder, block);
    struct dfa *dfa = plan_build_dfa(plan->pattern->nfa, &finder->repertoire,
                                     line_plan_dfa_budget(&finder->line_plan));
    const struct prepared_dfa *built = NULL;
    if (dfa) {
        line_dfa_free(finder->own_dfa);
        finder->dfa = finder->own_dfa = line_dfa_new(dfa, plan);
        built = finder->dfa->prepared;
    }
    line_plan_note_dfa(&finder->line_plan, built, clock_seconds() - started);
}

// Returns the bytes of the lines that were left to the lazy DFA.
static size_t run_dfa(struct line_finder *finder, const struct line_dfa *dfa, struct bytes text,
                      size_t at, struct u32_list *line_ends) {
    const size_t first = line_ends->count;
    line_dfa_run(dfa, &finder->mark_space, line_dfa_start(dfa), text, at, line_ends);
    finder->transitions += text.size - at;
    const size_t unsure_bytes = decide_unsure_lines(finder, text, line_ends, first);
    line_plan_note_unsure(&finder->line_plan, unsure_bytes);
    return unsure_bytes;
}

static void build_partial_dfa(struct line_finder *finder, struct block block) {
    add_to_repertoire(finder, block);
    struct dfa *dfa =
        plan_build_partial_dfa(finder->lazy, &finder->repertoire, finder->line_plan.workers);
    if (dfa) {
        line_dfa_free(finder->partial_dfa);
        finder->partial_dfa = line_dfa_new(dfa, finder->plan);
    }
    line_plan_note_partial_dfa(&finder->line_plan);
}

// run_lazy_engine and run_bit_lanes return their cost, without the lazy DFA's extra one.

static double run_lazy_engine(struct line_finder *finder, struct block block, size_t at,
                              struct u32_list *line_ends) {
    struct line_plan *line_plan = &finder->line_plan;
    const size_t size = block.text.size - at;
    if (line_plan_wants_partial_dfa(line_plan, finder->lazy->table.count)) {
        build_partial_dfa(finder, block);
    }
    if (finder->partial_dfa && line_plan_runs_partial_dfa(line_plan)) {
        const size_t unsure_bytes = run_dfa(finder, finder->partial_dfa, block.text, at, line_ends);
        return (double)size * finder->partial_dfa->prepared->cost +
               (double)unsure_bytes * COST_OF_LAZY_DFA;
    }
    run_lazily(finder, block.text, at, line_ends);
    line_plan_note_unsure(line_plan, size);
    return (double)size * COST_OF_LAZY_DFA;
}

static double run_bit_lanes(struct line_finder *finder, struct block block, size_t at,
                            struct u32_list *line_ends) {
    const size_t first = line_ends->count;
    const size_t size = block.text.size - at;
    bit_finder_run(finder->lane_nfa, finder->plan, &finder->mark_space, block, at, line_ends);
    finder->transitions += size;
    const size_t unsure_bytes = decide_unsure_lines(finder, block.text, line_ends, first);
    return (double)size * cost_of_bit_lanes(&finder->lane_nfa->table, finder->plan->tuning.simd) +
           (double)unsure_bytes * COST_OF_LAZY_DFA;
}

static void make_engines(struct line_finder *finder, struct bytes sample) {
    const struct plan *plan = finder->plan;
    finder->tails = tail_finder_new(plan, sample, plan_memory(finder->line_plan.workers));
    finder->lane_nfa = lane_nfa_new(plan->pattern->nfa);
    line_plan_note_engines(&finder->line_plan, finder->tails != NULL,
                           finder->lane_nfa ? &finder->lane_nfa->table : NULL);
}

static void run_engine(struct line_finder *finder, struct block block, size_t at,
                       struct u32_list *line_ends) {
    struct line_plan *line_plan = &finder->line_plan;
    if (line_plan_wants_engines(line_plan, block.text.size)) {
        make_engines(finder, block.text);
    }
    const enum line_engine engine = line_plan_engine(line_plan);
    const double extra_before = lazy_extra_cost(finder->lazy);
    double cost = 0;
    if (engine == ENGINE_TAILS) {
        cost = tail_finder_run(finder->tails, block, at, line_ends);
    } else if (engine == ENGINE_BIT_LANES) {
        cost = run_bit_lanes(finder, block, at, line_ends);
    } else {
        cost = run_lazy_engine(finder, block, at, line_ends);
    }
    const double size = (double)(block.text.size - at);
    const double extra = lazy_extra_cost(finder->lazy) - extra_before;
    line_plan_note_engine(line_plan, engine, (cost + extra) / size, extra / size);
}

static void find_line_ends(struct line_finder *finder, struct block block,
                           struct u32_list *line_ends) {
    line_plan_note_block(&finder->line_plan, block.text.size);
    line_ends->count = 0;
    const size_t at = run_prefilter(finder, block, line_ends);
    if (at == block.text.size) {
        return;
    }
    if (line_plan_wants_dfa(&finder->line_plan, block.is_ascii)) {
        build_dfa(finder, block);
    }
    if (finder->dfa) {
        run_dfa(finder, finder->dfa, block.text, at, line_ends);
    } else {
        run_engine(finder, block, at, line_ends);
    }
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
