// The plan's decisions for line search: which prefilter is built and when, when it gives way, and
// when a line DFA or a reverse DFA is worth building.
#ifndef PDGREP_MATCH_LINE_PLAN_H
#define PDGREP_MATCH_LINE_PLAN_H

#include "match/plan.h"

// With more factors, those that share a bucket let too much through the probes.
#define MOST_PROBED_FACTORS 32
// Matches come in bursts, so a prefilter may overspend by what it would save on this much text.
#define PREFILTER_SLACK_BYTES (32 * KIB)
// From this size, a piece of a line is worth matching as a stream, with plan_stream_dfa's DFA.
#define LONG_LINE_BYTES (64 * KIB)
// A line that comes in smaller pieces becomes a stream at this size.
#define LONG_LINE_OF_SMALL_PIECES (2 * LONG_LINE_BYTES)
// From this size, a line that crosses chunks is worth a prefilter or a kernel.
#define LEAST_LINE_AS_BLOCK (4 * KIB)

// The ways to find lines where there is no whole DFA.
enum line_engine {
    ENGINE_TAILS,
    ENGINE_BIT_LANES,
    ENGINE_LAZY_DFA, // with a partial DFA in front, once that pays
    LINE_ENGINES
};

// What one line finder has reported about its input so far.
struct line_plan {
    const struct plan *plan;
    size_t workers; // that share the input and the memory
    uint64_t bytes_seen;
    uint64_t bytes_expected; // no less than those seen

    bool has_tried_prefilter;
    bool has_prefilter;
    unsigned prefilter_failures; // the blocks in a row on which the prefilter gave way
    size_t blocks_to_skip;       // before the prefilter runs again

    bool has_dfa;
    double dfa_cost;         // a byte
    double guessed_dfa_cost; // a byte, while the DFA is yet to be built
    bool dfa_is_large;       // a try with a small budget has failed
    size_t failed_work;      // the largest budget that has not sufficed

    double unsure_cost; // spent on lines that the line DFA was unsure of, since the last try
    double build_cost;  // of the last try, plus twice that of the one before, and so on

    bool has_engines;
    size_t engine_blocks; // that they have taken
    // A byte: the least that each can cost, and what each has cost lately.
    double least_costs[LINE_ENGINES];
    double costs[LINE_ENGINES];
    double lazy_extra_cost; // a byte, on the lazy DFA's last block
    double partial_costs;   // the sum of `unsure_cost` before each partial DFA
};

// Announces the finder's share of an input.
void line_plan_expect(struct line_plan *line_plan, uint64_t bytes);
// Counts a block. Call it before asking anything about that block.
void line_plan_note_block(struct line_plan *line_plan, size_t size);

// When a prefilter runs.

enum prefilter_step {
    PREFILTER_SKIP,
    PREFILTER_RUN,
    PREFILTER_BUILD_AND_RUN // tuned to this block, in place of any earlier prefilter
};

// What to do about the prefilter on a block of this size. Ask once for each block.
enum prefilter_step line_plan_prefilter_step(struct line_plan *line_plan, size_t block_size);
// Reports that a prefilter was tried, and whether the pattern has one.
void line_plan_note_prefilter(struct line_plan *line_plan, bool was_built);
// What a byte would cost without the prefilter, which is the most that the prefilter may cost.
double line_plan_cost_without_prefilter(const struct line_plan *line_plan);
// Reports that the prefilter dealt with the first `done` bytes of a block.
void line_plan_note_prefilter_run(struct line_plan *line_plan, size_t done, size_t block_size);

// Whether a prefilter may go on at an offset of its block, having spent so much on candidates.
// `saving` is what it saves on a byte that has none.
static inline bool line_plan_prefilter_goes_on(double spent, double saving, size_t offset) {
    return spent <= saving * (double)(offset + PREFILTER_SLACK_BYTES);
}

// Which prefilter is used.

enum prefilter_kind {
    PREFILTER_NONE,
    PREFILTER_PROBES,
    PREFILTER_HASHES
};

// The filters that could be built for a pattern's factors.
struct prefilter_options {
    enum simd simd;
    size_t probes;         // or zero, if there is no probe filter
    double candidate_rate; // the share of positions that would pass those probes
    uint32_t hash_stride;  // or zero, if there is no hash filter
};

// Whether a probe filter for so many factors is worth building, to be one of the options.
bool line_plan_considers_probes(size_t factors);
// Whether a hash filter for so many factors is worth building, to be one of the options.
bool line_plan_considers_hashes(size_t factors);
enum prefilter_kind line_plan_choose_prefilter(struct prefilter_options options);

// Whether one more probe pays, if it would remove so many candidates a byte.
bool line_plan_probe_pays(enum simd simd, double candidates_removed);
// Brings up to date what false candidates have lately cost beyond the price of one more probe,
// given that so many came in so many more bytes.
double line_plan_probe_waste(double waste, enum simd simd, size_t false_candidates, size_t bytes);
// Whether so much waste calls for choosing the probes again, with one more.
bool line_plan_wants_another_probe(double waste);
// Whether to list the candidates of the next text, after one of this size has had so many.
bool line_plan_lists_candidates(size_t candidates, size_t bytes);

// When a line DFA is built.

// Whether to build a line DFA, or to build it again, for a block that the prefilter has left.
bool line_plan_wants_dfa(const struct line_plan *line_plan, bool block_is_ascii);
struct budget line_plan_dfa_budget(const struct line_plan *line_plan);
// Reports a try with line_plan_dfa_budget's budget. `built` is NULL if the DFA was over it.
void line_plan_note_dfa(struct line_plan *line_plan, const struct prepared_dfa *built,
                        double seconds);
// Reports that the lazy DFA read so many bytes of lines that the line DFA was unsure of.
void line_plan_note_unsure(struct line_plan *line_plan, size_t bytes);

// What runs where there is no whole DFA.

// Whether the input is large enough for other engines than the lazy DFA to be made now.
bool line_plan_wants_engines(const struct line_plan *line_plan, size_t block_size);
// Reports what has been made. The table is NULL if there are no bit lanes.
void line_plan_note_engines(struct line_plan *line_plan, bool has_tails,
                            const struct bit_table *table);
enum line_engine line_plan_engine(const struct line_plan *line_plan);
// Reports what a block has cost a byte, and how much of that was the lazy DFA's extra cost.
void line_plan_note_engine(struct line_plan *line_plan, enum line_engine engine, double cost,
                           double lazy_extra_cost);
// Whether to build a partial DFA, or to build it again, from a lazy DFA with so many transitions.
bool line_plan_wants_partial_dfa(const struct line_plan *line_plan, size_t transitions);
// Whether a partial DFA is worth running in front of the lazy DFA.
bool line_plan_runs_partial_dfa(const struct line_plan *line_plan);
void line_plan_note_partial_dfa(struct line_plan *line_plan);

// Whether to make a closer automaton for back-references, now that the backtracker has had so many
// bytes.
bool line_plan_wants_reference_filter(const struct line_plan *line_plan, uint64_t backtracked);

// When a reverse DFA is used, to find where matches start.

// Whether so many bytes of matching lines in one block are worth running a reverse DFA over.
bool line_plan_wants_reverse_dfa(size_t bytes);
// What may be spent on a reverse DFA, once so many bytes of matching lines have wanted one.
struct budget line_plan_reverse_dfa_budget(const struct plan *plan, uint64_t bytes, size_t workers);

#endif
