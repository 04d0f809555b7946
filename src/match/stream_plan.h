// The plan's decisions for speculation: how far to look ahead, which way to run a set of states
// over a text, and whether a chunk is worth a state map.
#ifndef PDGREP_MATCH_STREAM_PLAN_H
#define PDGREP_MATCH_STREAM_PLAN_H

#include "match/plan.h"
#include "match/stream/guess.h"

// A text is run a segment at a time. Between segments, runs that have met are merged and settled
// ones are dropped. The sizes are judgements: short where each run costs a sequential loop, and
// long where each segment needs lookahead for every lane.
#define SEQUENTIAL_SEGMENT_SIZE (4 * KIB)
#define PARALLEL_SEGMENT_SIZE MIB

// A search for the length of a reverse lookahead. Until it is over, the caller tries `size` bytes
// and reports the number of initial states that they leave.
struct lookahead_search {
    bool is_over;
    size_t size;
    size_t best_size; // the shortest that left the fewest states
    size_t fewest_states;
    size_t enough_states; // with no more than these, the search is over
    size_t longest;
    size_t patience; // from this size on, a try that removes no state ends the search
};

// Starts the search for a chunk, whose first bytes are its lookahead. `asked` is the lookahead of
// the tuning, and `states` is how many there are with no lookahead.
struct lookahead_search stream_plan_chunk_lookahead(size_t asked, size_t chunk_size, size_t states);
// Starts the search for a lane, whose lookahead is the end of the lane before it. `passes` is the
// most initial states that an earlier lane has. The search makes at least one try.
struct lookahead_search stream_plan_lane_lookahead(size_t asked, size_t lane_length, size_t passes);
// Reports a try, and moves on to the next size or ends the search.
void stream_plan_note_lookahead(struct lookahead_search *search, size_t states);

enum run_method {
    RUN_SEQUENTIALLY, // the sequential loop, once for each state
    RUN_ALL_STATES,   // the kernel's run from every state at once
    RUN_IN_LANES,     // the kernel's lanes, in a pass for each initial state of a lane
    RUN_BY_GUESS      // the kernel's lanes, each from one guess: see guess.h
};

// A way to run a set of states over a text.
struct run_choice {
    enum run_method method;
    double cost; // a byte
};

// The cheapest way to run so many states that needs no lookahead.
struct run_choice stream_plan_without_lanes(const struct prepared_dfa *prepared, size_t states,
                                            size_t text_size);
// The choice of lanes, if they need so many passes.
struct run_choice stream_plan_in_lanes(const struct prepared_dfa *prepared, size_t passes);
// Whether the kernel has several lanes, the text fills them, and so many passes would be cheaper
// than the other choice.
bool stream_plan_prefers_lanes(const struct prepared_dfa *prepared, size_t lane_length,
                               size_t passes, struct run_choice other);

// Spaces out the tries of a way that keeps failing. Zeroed, it has not failed.
struct backoff {
    unsigned failures;
    size_t texts_to_wait;
};

// Whether to try on the next text. Ask once for each.
bool stream_plan_tries(struct backoff *backoff);
void stream_plan_note_try(struct backoff *backoff, bool has_paid);

// Whether one thread guesses. Zeroed, it does not, and has not tested whether runs meet.
struct guess_plan {
    bool is_on;
    double cost_to_beat; // a byte, by lookahead
    double gain;         // in nanoseconds, on the last few texts
    struct backoff tests;
};

// Whether to guess, for so many states and a text of this size.
bool stream_plan_guesses(const struct guess_plan *plan, const struct prepared_dfa *prepared,
                         size_t states, size_t text_size);
// On how many bytes of a text to test whether runs meet, given the best choice by lookahead. Zero
// if there is to be no test.
size_t stream_plan_test_size(struct guess_plan *plan, const struct prepared_dfa *prepared,
                             struct run_choice choice, size_t text_size);
void stream_plan_note_test(struct guess_plan *plan, struct run_choice choice, bool runs_meet);
// Reports what guessing took for a text.
void stream_plan_note_guess(struct guess_plan *plan, const struct prepared_dfa *prepared,
                            struct guess_work work, size_t text_size);
// For how many bytes of a chunk its true state is run beside a guess, before lanes take the rest.
size_t stream_plan_most_verified(size_t chunk_size);
// The chunk size that leaves the runs in a lane room to meet, judged by the start of a text.
size_t stream_plan_chunk_size(const struct prepared_dfa *prepared, struct bytes sample);

// Whether so many bytes of input are worth a try at joint DFAs.
bool stream_plan_tries_joints(const struct plan *plan, uint64_t bytes);
// How many transitions may be built in all, to join so many DFAs.
size_t stream_plan_joint_transitions(uint64_t bytes, size_t dfas);
// Whether a product is to replace its two operands, given what each costs a byte.
bool stream_plan_joins(double of_product, double of_first, double of_second);

// Whether to build a line DFA for --keep-going, after so many bytes of lines that it would skip.
bool stream_plan_finds_usual_lines(const struct plan *plan, const struct prepared_dfa *prepared,
                                   size_t bytes, bool is_first);

// A shorter piece of a stream without a prepared DFA goes straight to the lazy DFA.
#define LEAST_PIECE_FOR_ENGINES (4 * KIB)

// What one thread has learnt of streams without a prepared DFA.
struct lazy_plan {
    size_t warm_up; // the bytes that a guess is run over before it is relied on
    struct backoff prefilter;
    struct backoff bit_lanes;
};

void stream_plan_init_lazy(struct lazy_plan *plan);
void stream_plan_note_lazy_guess(struct lazy_plan *plan, bool was_right);
// The most bytes that bit lanes take at a time.
size_t stream_plan_bit_segment(const struct lazy_plan *plan);
// The most that a prefilter may cost a byte. The table is NULL if there are no bit lanes.
double stream_plan_cost_without_prefilter(const struct bit_table *table, enum simd simd);
// What it costs to run around a factor, if no match is longer than so many bytes.
double stream_plan_cost_of_factor(size_t reach);

// Whether so many threads that make maps by this choice beat one that runs the sequential loop.
bool stream_plan_speculates(const struct prepared_dfa *prepared, struct run_choice choice,
                            size_t threads);
// The time that so many threads save on a text by this choice, in bytes of the sequential loop.
size_t stream_plan_bytes_saved(const struct prepared_dfa *prepared, struct run_choice choice,
                               size_t threads, size_t text_size);

#endif
