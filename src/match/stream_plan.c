// The constants here are judgements. The measured costs are in costs.h.
#include "match/stream_plan.h"

// Most automata are down to one initial state after the first lookahead. Growing fast keeps the
// shorter tries a small share of the work.
#define FIRST_LOOKAHEAD 16
#define LOOKAHEAD_GROWTH 4
#define LONGEST_LOOKAHEAD 4096
// A lane's lookahead is sequential, so it must be short beside the lane.
#define LANE_BYTES_PER_LOOKAHEAD 4
// Whoever applies a chunk's map runs its lookahead alone. So the lookahead is at most half of the
// chunk, and beyond a thousandth or so it grows only while that removes states.
#define CHUNK_BYTES_PER_LOOKAHEAD 2
#define CHUNK_BYTES_PER_PATIENT_LOOKAHEAD 1024

// Guessing is tried only where lookahead costs this many times one pass of the lanes.
#define LEAST_PASSES_TO_BEAT 1.25
// Each initial state is verified on its own, so more are first left to meet each other.
#define MOST_GUESSED_STATES 8
// A test may take half a lane, and so about a twentieth of the sequential loop's time. After each
// failure the wait doubles, up to so many times.
#define LANE_BYTES_PER_TESTED_BYTE 2
#define MOST_DOUBLINGS 6
// Guessing may lose on a text what it has gained on so many before it.
#define TEXTS_OF_GAIN 4
// Past this share of a chunk, lanes are faster than waiting for a guess to be met.
#define CHUNK_BYTES_PER_VERIFIED_BYTE 8
// The slowest lane needs about three bytes for each state to meet its guess, which is then a
// seventh of the lane. Where runs meet within a sample of this size, any lane is long enough.
#define LANE_BYTES_PER_STATE 20
#define MEETING_SAMPLE_SIZE (2 * KIB)

// Joining takes some milliseconds, which a smaller input does not repay.
#define LEAST_BYTES_FOR_JOINTS (16 * MIB)
// Each DFA that joins saves 0.1 ns a byte or so, and a transition takes about 20 ns to build and
// lay out. So a quarter of the saving is risked. Small DFAs are always worth the least budget.
#define BYTES_PER_JOINT_TRANSITION 800
#define LEAST_JOINT_TRANSITIONS 100000
// What a pass costs a byte beside its kernel, in lookahead and in the ends of lanes.
#define COST_OF_PASS 0.03

// Reading so many bytes line by line takes about as long as a line DFA does to build: at least, and
// for each transition.
#define LEAST_BYTES_FOR_LINE_DFA (16 * KIB)
#define BYTES_PER_LINE_TRANSITION 8

// The limits of a warm-up. A right guess takes one part in so many off it.
#define SHORTEST_WARM_UP 128
#define LONGEST_WARM_UP (8 * KIB)
#define WARM_UP_DECAY 256
// A segment for bit lanes is so many warm-ups long, and its warm-ups take about a twentieth of its
// time. It is no longer, because one byte that is not a symbol by itself leaves all of it to the
// lazy DFA.
#define SEGMENT_BYTES_PER_WARM_UP 512
// The bytes that a match is taken to reach if only its line bounds it.
#define TYPICAL_REACH 100

struct lookahead_search stream_plan_chunk_lookahead(size_t asked, size_t chunk_size,
                                                    size_t states) {
    if (asked != LOOKAHEAD_AUTO) {
        return (struct lookahead_search){.is_over = true, .best_size = MIN(asked, chunk_size)};
    }
    const size_t longest = MIN(chunk_size / CHUNK_BYTES_PER_LOOKAHEAD, LONGEST_LOOKAHEAD);
    return (struct lookahead_search){.is_over = states <= 1,
                                     .size = MIN(FIRST_LOOKAHEAD, longest),
                                     .fewest_states = states,
                                     .enough_states = 1,
                                     .longest = longest,
                                     .patience = chunk_size / CHUNK_BYTES_PER_PATIENT_LOOKAHEAD};
}

struct lookahead_search stream_plan_lane_lookahead(size_t asked, size_t lane_length,
                                                   size_t passes) {
    const size_t share = lane_length / LANE_BYTES_PER_LOOKAHEAD;
    const size_t longest = MIN(MAX(share, FIRST_LOOKAHEAD), LONGEST_LOOKAHEAD);
    if (asked != LOOKAHEAD_AUTO) {
        return (struct lookahead_search){.size = MIN(asked, longest),
                                         .longest = MIN(asked, longest)};
    }
    // The lane with the most states sets the number of passes, so fewer here would save nothing.
    return (struct lookahead_search){.size = FIRST_LOOKAHEAD,
                                     .fewest_states = SIZE_MAX,
                                     .enough_states = passes,
                                     .longest = longest,
                                     .patience = SIZE_MAX};
}

void stream_plan_note_lookahead(struct lookahead_search *search, size_t states) {
    const bool removed_states = states < search->fewest_states;
    if (removed_states) {
        search->best_size = search->size;
        search->fewest_states = states;
    }
    const bool gives_up = !removed_states && search->size >= search->patience;
    search->is_over =
        states <= search->enough_states || search->size == search->longest || gives_up;
    search->size = MIN(search->size * LOOKAHEAD_GROWTH, search->longest);
}

static double sequential_cost(const struct prepared_dfa *prepared) {
    return cost_of_sequential(prepared->table.states, prepared->table.classes);
}

struct run_choice stream_plan_without_lanes(const struct prepared_dfa *prepared, size_t states,
                                            size_t text_size) {
    const double sequentially = (double)states * sequential_cost(prepared);
    const bool can_run_all = prepared->table.states <= prepared->kernel->most_shuffled;
    // A run from all states ends with some work for each state, which a tiny text does not repay.
    const bool is_long_enough = text_size >= prepared->table.states;
    if (can_run_all && is_long_enough && prepared->cost_of_all < sequentially) {
        return (struct run_choice){RUN_ALL_STATES, prepared->cost_of_all};
    }
    return (struct run_choice){RUN_SEQUENTIALLY, sequentially};
}

struct run_choice stream_plan_in_lanes(const struct prepared_dfa *prepared, size_t passes) {
    return (struct run_choice){RUN_IN_LANES, (double)passes * prepared->cost};
}

bool stream_plan_prefers_lanes(const struct prepared_dfa *prepared, size_t lane_length,
                               size_t passes, struct run_choice other) {
    return prepared->kernel->lanes > 1 && lane_length > 0 &&
           stream_plan_in_lanes(prepared, passes).cost < other.cost;
}

bool stream_plan_tries(struct backoff *backoff) {
    const bool is_due = backoff->texts_to_wait == 0;
    backoff->texts_to_wait -= !is_due;
    return is_due;
}

void stream_plan_note_try(struct backoff *backoff, bool has_paid) {
    if (has_paid) {
        backoff->failures = 0;
    } else {
        backoff->texts_to_wait = ((size_t)1 << MIN(backoff->failures, MOST_DOUBLINGS)) - 1;
        backoff->failures++;
    }
}

bool stream_plan_guesses(const struct guess_plan *plan, const struct prepared_dfa *prepared,
                         size_t states, size_t text_size) {
    return plan->is_on && states <= MOST_GUESSED_STATES &&
           prepared_dfa_lane_length(prepared, text_size) > 0;
}

size_t stream_plan_test_size(struct guess_plan *plan, const struct prepared_dfa *prepared,
                             struct run_choice choice, size_t text_size) {
    const size_t size = prepared_dfa_lane_length(prepared, text_size) / LANE_BYTES_PER_TESTED_BYTE;
    if (plan->is_on || size == 0 || prepared->kernel->lanes == 1 ||
        choice.cost < LEAST_PASSES_TO_BEAT * prepared->cost) {
        return 0;
    }
    return stream_plan_tries(&plan->tests) ? size : 0;
}

static void note_failure(struct guess_plan *plan) {
    plan->is_on = false;
    stream_plan_note_try(&plan->tests, false);
}

void stream_plan_note_test(struct guess_plan *plan, struct run_choice choice, bool runs_meet) {
    plan->is_on = runs_meet;
    plan->cost_to_beat = choice.cost;
    plan->gain = 0;
    if (!runs_meet) {
        note_failure(plan);
    }
}

void stream_plan_note_guess(struct guess_plan *plan, const struct prepared_dfa *prepared,
                            struct guess_work work, size_t text_size) {
    const double to_beat = MIN(plan->cost_to_beat, sequential_cost(prepared)) * (double)text_size;
    const double spent = (double)work.in_lanes * prepared->cost +
                         (double)work.sequential * sequential_cost(prepared);
    plan->gain += to_beat - spent - plan->gain / TEXTS_OF_GAIN;
    if (plan->gain < 0) {
        note_failure(plan);
    }
}

size_t stream_plan_most_verified(size_t chunk_size) {
    return chunk_size / CHUNK_BYTES_PER_VERIFIED_BYTE;
}

size_t stream_plan_chunk_size(const struct prepared_dfa *prepared, struct bytes sample) {
    sample.size = MIN(sample.size, MEETING_SAMPLE_SIZE);
    if (guess_runs_meet(prepared, sample)) {
        return 0;
    }
    return (size_t)prepared->table.states * prepared->kernel->lanes * LANE_BYTES_PER_STATE;
}

bool stream_plan_tries_joints(const struct plan *plan, uint64_t bytes) {
    return bytes >= LEAST_BYTES_FOR_JOINTS || plan->tuning.always_builds;
}

size_t stream_plan_joint_transitions(uint64_t bytes, size_t dfas) {
    return (size_t)MIN(LEAST_JOINT_TRANSITIONS + bytes / BYTES_PER_JOINT_TRANSITION * (dfas - 1),
                       SIZE_MAX);
}

bool stream_plan_joins(double of_product, double of_first, double of_second) {
    return of_product < of_first + of_second + COST_OF_PASS;
}

bool stream_plan_finds_usual_lines(const struct plan *plan, const struct prepared_dfa *prepared,
                                   size_t bytes, bool is_first) {
    const size_t transitions = (size_t)prepared->table.states * prepared->table.classes;
    return (plan->tuning.always_builds && is_first) ||
           bytes >= LEAST_BYTES_FOR_LINE_DFA + transitions * BYTES_PER_LINE_TRANSITION;
}

void stream_plan_init_lazy(struct lazy_plan *plan) {
    *plan = (struct lazy_plan){.warm_up = SHORTEST_WARM_UP};
}

// One wrong guess costs as much as thousands of bytes of warm-up.
void stream_plan_note_lazy_guess(struct lazy_plan *plan, bool was_right) {
    const size_t shorter = plan->warm_up - plan->warm_up / WARM_UP_DECAY;
    plan->warm_up =
        was_right ? MAX(shorter, SHORTEST_WARM_UP) : MIN(4 * plan->warm_up, LONGEST_WARM_UP);
}

size_t stream_plan_bit_segment(const struct lazy_plan *plan) {
    return plan->warm_up * SEGMENT_BYTES_PER_WARM_UP;
}

double stream_plan_cost_without_prefilter(const struct bit_table *table, enum simd simd) {
    return table ? cost_of_bit_lanes(table, simd) : COST_OF_LAZY_DFA;
}

double stream_plan_cost_of_factor(size_t reach) {
    return 2 * (double)MIN(reach, TYPICAL_REACH) * COST_OF_LAZY_DFA;
}

bool stream_plan_speculates(const struct prepared_dfa *prepared, struct run_choice choice,
                            size_t threads) {
    return choice.cost < (double)threads * sequential_cost(prepared);
}

size_t stream_plan_bytes_saved(const struct prepared_dfa *prepared, struct run_choice choice,
                               size_t threads, size_t text_size) {
    const double share_saved = 1 - choice.cost / (double)threads / sequential_cost(prepared);
    return (size_t)(MAX(share_saved, 0) * (double)text_size);
}
