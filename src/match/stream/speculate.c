// The paper's example: is aaaaaaabcccc in the language of a*bc*?
//
// The minimal DFA starts in state 0 and accepts in state 1. Every move that is not shown leads to
// the error state E. No byte leads out of E, so E is settled, and no map needs to list it.
//
//     0 -a-> 0      0 -b-> 1      1 -c-> 1
//
// The sequential loop takes 12 steps, each waiting for the one before. Three workers take a chunk
// each, but do not know the state that it starts in. With no lookahead, the initial states are all
// that are not settled, and each chunk is matched twice to make its state map:
//
//     chunk             aaaa              aaab              cccc
//     initial states    0, 1              0, 1              0, 1
//     state map         0 -> 0, 1 -> E    0 -> 1, 1 -> E    0 -> E, 1 -> 1
//
// Reverse lookahead halves that work. Whatever the state was before, an `a` leaves only state 0 and
// a `c` leaves only state 1, apart from E. The paper looks at the byte before the chunk. A worker
// here has not read that byte, so it takes the chunk's own first byte, and maps what follows:
//
//     chunk             a aaa             a aab             c ccc
//     initial states    0                 0                 1
//     state map         0 -> 0            0 -> 1            1 -> 1
//
// The maps are then applied in input order, from the start state (state_map.c). Each runs its one
// byte of lookahead, and looks up the state that this gives:
//
//     0 -a-> 0 => 0           0 -a-> 0 => 1           1 -c-> 1 => 1, which accepts.
//
// Applying a map to the final states of the one before it gives a map of both chunks, so a rank can
// send one map for its whole range. The last two make a map with the lookahead `a` and the pair
// 0 -> 1. Had the input been aaaaaaaacccc, the third lookahead would have led from 0 to E, where no
// map is needed.
//
// The complications:
// - A chunk is cut again, into the lanes of a kernel. Each lane gets its initial states from the
//   end of the lane before it, and a pass of the kernel runs one initial state in every lane.
// - Runs that reach the same state stay together, so they are merged between segments of the text.
// - In some automata, such as (aa)*, no lookahead removes a state. A small one is run from all its
//   states at once by shuffles. For a large one, stream_plan.c may decide to make no map.
// - In a large automaton, lookahead may need thousands of bytes, with thousands of states in each
//   step. A guess, which guess.h explains, then takes the place of the initial states.
#include "match/stream/speculate.h"

#include "base/u32_sort.h"

#include <stdlib.h>

// Replaces each of some sorted, distinct, unsettled states by the state that the text leads to.
typedef void state_runner(struct speculator *speculator, struct u32_list *states,
                          struct bytes text);

struct speculator *speculator_new(const struct prepared_dfa *prepared, size_t lookahead_bytes,
                                  size_t memory) {
    struct speculator *speculator = NEW(struct speculator);
    speculator->prepared = prepared;
    speculator->lookahead_bytes = lookahead_bytes;
    lookahead_init(&speculator->lookahead, prepared->dfa, prepared->settled, memory);
    return speculator;
}

struct speculator *speculator_new_lazy(const struct plan *plan, size_t workers) {
    struct speculator *speculator = NEW(struct speculator);
    speculator->lazy = lazy_speculator_new(plan, workers);
    return speculator;
}

void speculator_free(struct speculator *speculator) {
    if (speculator) {
        lazy_speculator_free(speculator->lazy);
        lookahead_free(&speculator->lookahead);
        free(speculator->lane_finals.items);
        free(speculator->guess_room.items);
        free(speculator);
    }
}

static size_t set_size(const struct speculator *speculator, uint32_t set) {
    return lookahead_states(&speculator->lookahead, set).count;
}

// Tries lookaheads until the search is over, and returns the set that the last one left. A chunk's
// lookahead is the start of the text, and a lane's is the end.
static uint32_t try_lookaheads(struct speculator *speculator, struct lookahead_search *search,
                               struct bytes text, enum lookahead_use use) {
    uint32_t set = LOOKAHEAD_ALL;
    while (!search->is_over) {
        const size_t start = use == LOOKAHEAD_FOR_CHUNK ? 0 : text.size - search->size;
        const struct bytes lookahead = bytes_slice(text, start, start + search->size);
        set = lookahead_after(&speculator->lookahead, lookahead, use);
        stream_plan_note_lookahead(search, set_size(speculator, set));
    }
    return set;
}

// Moves any list of states past a text, running each distinct, unsettled state once. Returns false
// if all of the states were settled.
static bool run_unsettled(struct speculator *speculator, state_runner *run, struct u32_list *states,
                          struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    struct u32_list initial = {0};
    for (size_t i = 0; i < states->count; i++) {
        if (!prepared->settled[states->items[i]]) {
            u32_push(&initial, states->items[i]);
        }
    }
    if (initial.count == 0) {
        return false;
    }
    initial.count = u32_sort_unique(initial.items, initial.count);
    struct u32_list final = {0};
    u32_append(&final, u32_all(&initial));
    run(speculator, &final, text);
    const struct state_pairs pairs = {u32_all(&initial), final.items};
    for (size_t i = 0; i < states->count; i++) {
        states->items[i] = state_pairs_apply(&pairs, 1, prepared, states->items[i]);
    }
    free(initial.items);
    free(final.items);
    return true;
}

static void run_one_by_one(struct speculator *speculator, struct u32_list *states,
                           struct bytes text) {
    for (size_t i = 0; i < states->count; i++) {
        states->items[i] = table_run(&speculator->prepared->table, states->items[i], text);
    }
    speculator->transitions += states->count * text.size;
}

static void run_sequentially(struct speculator *speculator, struct u32_list *states,
                             struct bytes text) {
    bool any_unsettled = true;
    for (size_t at = 0; at < text.size && any_unsettled; at += SEQUENTIAL_SEGMENT_SIZE) {
        const size_t end = MIN(at + SEQUENTIAL_SEGMENT_SIZE, text.size);
        any_unsettled =
            run_unsettled(speculator, run_one_by_one, states, bytes_slice(text, at, end));
    }
}

static void run_all_states(struct speculator *speculator, struct u32_list *states,
                           struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    uint8_t final[MOST_SHUFFLED_STATES];
    prepared->kernel->run_all(&prepared->table, text, final);
    for (size_t i = 0; i < states->count; i++) {
        states->items[i] = final[states->items[i]];
    }
    speculator->transitions += prepared->table.states * text.size;
}

// Pass P runs each lane from its P-th initial state. choose_method must have chosen lanes for this
// text, which gives each lane after the first its initial states.
static void run_in_lanes(struct speculator *speculator, struct u32_list *states,
                         struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const size_t count = prepared->kernel->lanes;
    const size_t passes = speculator->passes;
    speculator->lane_finals.count = 0;
    VECTOR_RESERVE(&speculator->lane_finals, count * passes);
    uint32_t *final = speculator->lane_finals.items;
    struct state_pairs maps[MOST_LANES];
    maps[0] = (struct state_pairs){u32_all(states), final};
    for (size_t lane = 1; lane < count; lane++) {
        maps[lane].initial = lookahead_states(&speculator->lookahead, speculator->lane_sets[lane]);
        maps[lane].final = &final[lane * passes];
    }

    struct lanes lanes = {.text = text.data,
                          .length = prepared_dfa_lane_length(prepared, text.size)};
    for (size_t pass = 0; pass < passes; pass++) {
        for (size_t lane = 0; lane < count; lane++) {
            // A lane that has run all its initial states idles from state 0.
            const struct u32_view initial = maps[lane].initial;
            lanes.states[lane] = pass < initial.count ? initial.items[pass] : 0;
        }
        prepared->kernel->run(&prepared->table, &lanes);
        for (size_t lane = 0; lane < count; lane++) {
            final[lane * passes + pass] = lanes.states[lane];
        }
    }
    speculator->transitions += passes * count * lanes.length;

    for (size_t i = 0; i < states->count; i++) {
        states->items[i] = state_pairs_apply(&maps[1], count - 1, prepared, maps[0].final[i]);
    }
    run_one_by_one(speculator, states, bytes_from(text, count * lanes.length));
}

// Finds the initial states of the lanes from `lane` on. Stops after one that needs more passes than
// there are, because the plan must then be asked again. Returns the next lane.
static size_t find_lane_sets(struct speculator *speculator, struct bytes text, size_t length,
                             size_t lane) {
    const size_t passes = speculator->passes;
    const struct lookahead_search first_try =
        stream_plan_lane_lookahead(speculator->lookahead_bytes, length, passes);
    for (; lane < speculator->prepared->kernel->lanes && speculator->passes == passes; lane++) {
        struct lookahead_search search = first_try;
        const struct bytes before = bytes_slice(text, 0, lane * length);
        const uint32_t set = try_lookaheads(speculator, &search, before, LOOKAHEAD_FOR_LANE);
        speculator->lane_sets[lane] = set;
        speculator->passes = MAX(passes, set_size(speculator, set));
    }
    return lane;
}

// The cost of lanes depends on their initial states, so this finds them lane by lane, for as long
// as lanes may still be the cheapest.
static struct run_choice choose_by_lookahead(struct speculator *speculator, size_t states,
                                             struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const size_t length = prepared_dfa_lane_length(prepared, text.size);
    const struct run_choice without_lanes = stream_plan_without_lanes(prepared, states, text.size);
    size_t lane = 1;
    speculator->passes = states;
    while (stream_plan_prefers_lanes(prepared, length, speculator->passes, without_lanes)) {
        if (lane == prepared->kernel->lanes) {
            return stream_plan_in_lanes(prepared, speculator->passes);
        }
        lane = find_lane_sets(speculator, text, length, lane);
    }
    return without_lanes;
}

static bool guesses(const struct speculator *speculator, size_t states, struct bytes text) {
    return stream_plan_guesses(&speculator->guess_plan, speculator->prepared, states, text.size);
}

// Asks the plan how to run so many states over a text. A lookahead that the user has set rules
// guesses out.
static struct run_choice choose_method(struct speculator *speculator, size_t states,
                                       struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const struct run_choice by_guess = {RUN_BY_GUESS, prepared->cost};
    if (guesses(speculator, states, text)) {
        return by_guess;
    }
    const struct run_choice choice = choose_by_lookahead(speculator, states, text);
    const size_t tested =
        speculator->lookahead_bytes == LOOKAHEAD_AUTO
            ? stream_plan_test_size(&speculator->guess_plan, prepared, choice, text.size)
            : 0;
    if (tested > 0) {
        const bool runs_meet = guess_runs_meet(prepared, bytes_slice(text, 0, tested));
        stream_plan_note_test(&speculator->guess_plan, choice, runs_meet);
    }
    return guesses(speculator, states, text) ? by_guess : choice;
}

static void run_by_guess(struct speculator *speculator, struct u32_list *states,
                         struct bytes text) {
    struct guess_work work = {0};
    guess_run(speculator->prepared, states, text, &speculator->guess_room, &work);
    stream_plan_note_guess(&speculator->guess_plan, speculator->prepared, work, text.size);
    speculator->transitions += work.transitions;
}

static void run_as_chosen(struct speculator *speculator, struct run_choice choice, size_t threads,
                          struct u32_list *states, struct bytes text) {
    // The time that speculation saves pays for more lookahead.
    lookahead_reward(&speculator->lookahead,
                     stream_plan_bytes_saved(speculator->prepared, choice, threads, text.size));
    switch (choice.method) {
    case RUN_SEQUENTIALLY:
        run_sequentially(speculator, states, text);
        break;
    case RUN_ALL_STATES:
        run_all_states(speculator, states, text);
        break;
    case RUN_IN_LANES:
        run_in_lanes(speculator, states, text);
        break;
    case RUN_BY_GUESS:
        run_by_guess(speculator, states, text);
        break;
    }
}

static void run_cheapest(struct speculator *speculator, struct u32_list *states,
                         struct bytes text) {
    lookahead_renew(&speculator->lookahead, text.size);
    run_as_chosen(speculator, choose_method(speculator, states->count, text), 1, states, text);
}

void speculator_begin_map(struct speculator *speculator, struct bytes chunk,
                          struct state_map *map) {
    struct lookahead *lookahead = &speculator->lookahead;
    lookahead_renew(lookahead, chunk.size);
    struct lookahead_search search = stream_plan_chunk_lookahead(
        speculator->lookahead_bytes, chunk.size, set_size(speculator, LOOKAHEAD_ALL));
    try_lookaheads(speculator, &search, chunk, LOOKAHEAD_FOR_CHUNK);
    const struct bytes best = bytes_slice(chunk, 0, search.best_size);
    const uint32_t set = lookahead_after(lookahead, best, LOOKAHEAD_FOR_CHUNK);
    state_map_begin(map, best, lookahead_states(lookahead, set));
}

// Returns false if the plan does not guess. If it does, the map is a guess.
static bool map_by_guess(struct speculator *speculator, struct bytes chunk, struct state_map *map) {
    if (!guesses(speculator, 1, chunk)) {
        return false;
    }
    const size_t first = guess_first_offset(speculator->prepared, chunk);
    state_map_begin(map, bytes_slice(chunk, 0, first),
                    U32_VIEW(guess_state(speculator->prepared, chunk, first)));
    map->is_guess = true;
    run_by_guess(speculator, &map->final, bytes_from(chunk, first));
    return true;
}

// Guesses need long lanes to be met, so while the plan guesses, a text is a single segment.
static struct bytes first_segment(const struct speculator *speculator, struct bytes text) {
    const size_t most = speculator->guess_plan.is_on ? text.size : PARALLEL_SEGMENT_SIZE;
    return bytes_slice(text, 0, MIN(text.size, most));
}

void speculate(struct speculator *speculator, struct bytes chunk, size_t threads,
               struct state_map *map) {
    if (speculator->lazy) {
        lazy_speculate(speculator->lazy, chunk, map);
        return;
    }
    if (map_by_guess(speculator, chunk, map)) {
        return;
    }
    speculator_begin_map(speculator, chunk, map);
    if (map->initial.count == 0) {
        return;
    }
    const struct bytes text = bytes_from(chunk, map->lookahead.count);
    const struct bytes first = first_segment(speculator, text);
    const struct run_choice choice = choose_method(speculator, map->initial.count, first);
    if (map_by_guess(speculator, chunk, map)) {
        return;
    }
    map->ready = stream_plan_speculates(speculator->prepared, choice, threads);
    if (map->ready) {
        run_as_chosen(speculator, choice, threads, &map->final, first);
        speculator_advance(speculator, &map->final, bytes_from(text, first.size), NULL);
    }
}

static void run_without_map(struct speculator *speculator, struct u32_list *states,
                            struct bytes text) {
    for (bool goes_on = true; goes_on && text.size > 0;) {
        const struct bytes segment = first_segment(speculator, text);
        goes_on = run_unsettled(speculator, run_cheapest, states, segment);
        text = bytes_from(text, segment.size);
    }
}

static void verify_map(struct speculator *speculator, struct u32_list *states, struct bytes chunk,
                       const struct state_map *map) {
    const struct known_run known = {map->initial.items[0], map->final.items[0]};
    struct guess_work work = {0};
    run_one_by_one(speculator, states, buffer_bytes(&map->lookahead));
    chunk = bytes_from(chunk, map->lookahead.count);
    for (size_t i = 0; i < states->count; i++) {
        const size_t done = guess_verify(speculator->prepared, &states->items[i], known, chunk,
                                         stream_plan_most_verified(chunk.size), &work);
        run_without_map(speculator, &(struct u32_list){&states->items[i], 1, 1},
                        bytes_from(chunk, done));
    }
    speculator->transitions += work.transitions;
}

void speculator_advance(struct speculator *speculator, struct u32_list *states, struct bytes chunk,
                        const struct state_map *map) {
    if (!map || !map->ready) {
        run_without_map(speculator, states, chunk);
    } else if (map->is_guess) {
        verify_map(speculator, states, chunk, map);
    } else {
        state_map_apply(map, speculator->prepared, states, &speculator->transitions);
    }
}

uint32_t speculator_run(struct speculator *speculator, uint32_t state, struct bytes chunk,
                        const struct state_map *map) {
    struct u32_list states = {.items = &state, .count = 1, .capacity = 1};
    speculator_advance(speculator, &states, chunk, map);
    return state;
}

static double cost_by_lookahead(struct speculator *speculator, struct bytes sample) {
    struct state_map map = {0};
    speculator_begin_map(speculator, sample, &map);
    const size_t states = MAX(map.initial.count, 1);
    state_map_free(&map);
    return choose_by_lookahead(speculator, states, sample).cost;
}

double speculator_cost(struct speculator *speculator, struct bytes sample) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const bool has_lanes = prepared_dfa_lane_length(prepared, sample.size) > 0;
    return !has_lanes || guess_runs_meet(prepared, sample) ? prepared->cost
                                                           : cost_by_lookahead(speculator, sample);
}

double speculator_handicap(struct speculator *speculator, struct bytes sample) {
    if (guess_runs_meet(speculator->prepared, sample)) {
        return 1;
    }
    const double state_unknown = cost_by_lookahead(speculator, sample);
    return state_unknown / choose_by_lookahead(speculator, 1, sample).cost;
}
