#include "match/stream/speculate.h"

#include "match/plan.h"

#include <stdlib.h>

// Most automata are down to one state after the first. Each retry looks four times as far.
#define FIRST_LOOKAHEAD 16
#define LONGEST_LOOKAHEAD 4096
// A lane's lookahead is sequential, so it must be short beside the lane.
#define LANE_BYTES_PER_LOOKAHEAD 4
// Runs that have met are merged, and settled ones dropped, this often.
#define SEQUENTIAL_SEGMENT_SIZE (4 * KIB)
#define PARALLEL_SEGMENT_SIZE MIB

// Each of these replaces some distinct, unsettled states by those that the text leads to.
typedef void state_runner(struct speculator *speculator, struct u32_list *states,
                          struct bytes text);

struct choice {
    state_runner *run;
    double cost;
};

struct speculator *speculator_new(const struct prepared_dfa *prepared, size_t lookahead_bytes,
                                  size_t memory) {
    struct speculator *speculator = NEW(struct speculator);
    speculator->prepared = prepared;
    speculator->lookahead_bytes = lookahead_bytes;
    lookahead_init(&speculator->lookahead, prepared->dfa, prepared->settled, memory);
    return speculator;
}

void speculator_free(struct speculator *speculator) {
    if (speculator) {
        lookahead_free(&speculator->lookahead);
        free(speculator->lane_results.items);
        free(speculator);
    }
}

static size_t set_size(const struct speculator *speculator, uint32_t set) {
    return lookahead_states(&speculator->lookahead, set).count;
}

// Applies a method to any list of states. Returns false if all of them were settled.
static bool run_unsettled(struct speculator *speculator, state_runner *run, struct u32_list *states,
                          struct bytes text) {
    const bool *settled = speculator->prepared->settled;
    struct u32_list before = {0};
    struct u32_list after = {0};
    for (size_t i = 0; i < states->count; i++) {
        if (!settled[states->items[i]]) {
            u32_push(&before, states->items[i]);
        }
    }
    if (before.count == 0) {
        return false;
    }
    before.count = u32_sort_unique(before.items, before.count);
    u32_append(&after, u32_all(&before));
    run(speculator, &after, text);
    for (size_t i = 0; i < states->count; i++) {
        if (!settled[states->items[i]]) {
            states->items[i] = after.items[u32_lower_bound(u32_all(&before), states->items[i])];
        }
    }
    free(before.items);
    free(after.items);
    return true;
}

static void run_in_segments(struct speculator *speculator, state_runner *run,
                            struct u32_list *states, struct bytes text, size_t segment_size) {
    for (size_t at = 0; at < text.size; at += segment_size) {
        if (!run_unsettled(speculator, run, states,
                           bytes_slice(text, at, MIN(at + segment_size, text.size)))) {
            return;
        }
    }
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
    run_in_segments(speculator, run_one_by_one, states, text, SEQUENTIAL_SEGMENT_SIZE);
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

static struct u32_view initial_states(const struct speculator *speculator, size_t lane,
                                      const struct u32_list *of_first_lane) {
    return lane == 0 ? u32_all(of_first_lane)
                     : lookahead_states(&speculator->lookahead, speculator->lane_sets[lane]);
}

// Pass P runs each lane from its P-th initial state. Needs plan_lanes first.
static void run_in_lanes(struct speculator *speculator, struct u32_list *states,
                         struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const size_t count = prepared->kernel->lanes;
    struct lanes lanes = {.text = text.data,
                          .length = prepared_dfa_lane_length(prepared, text.size)};
    const size_t passes = speculator->passes;
    speculator->lane_results.count = 0;
    VECTOR_RESERVE(&speculator->lane_results, count * passes);
    uint32_t *final = speculator->lane_results.items; // by lane, then by pass
    struct state_pairs maps[MOST_LANES];
    for (size_t lane = 0; lane < count; lane++) {
        maps[lane].initial = initial_states(speculator, lane, states);
        maps[lane].final = &final[lane * passes];
    }
    for (size_t pass = 0; pass < passes; pass++) {
        for (size_t lane = 0; lane < count; lane++) {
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
        const uint32_t after_first_lane = final[i];
        states->items[i] = state_pairs_apply(&maps[1], count - 1, prepared, after_first_lane);
    }
    run_one_by_one(speculator, states, bytes_from(text, count * lanes.length));
}

// The initial states for what follows the text. Looks further back while there are more than
// `enough` of them.
static uint32_t look_back(struct speculator *speculator, struct bytes before, size_t enough) {
    if (speculator->lookahead_bytes != LOOKAHEAD_AUTO) {
        const size_t size = MIN(speculator->lookahead_bytes, before.size);
        return lookahead_after(&speculator->lookahead, bytes_from(before, before.size - size),
                               LOOKAHEAD_FOR_LANE);
    }
    for (size_t wanted = FIRST_LOOKAHEAD;; wanted *= 4) {
        const size_t size = MIN(wanted, before.size);
        const uint32_t set = lookahead_after(
            &speculator->lookahead, bytes_from(before, before.size - size), LOOKAHEAD_FOR_LANE);
        if (set_size(speculator, set) <= enough || size == before.size) {
            return set;
        }
    }
}

// Finds each lane's initial states, and returns the cost of running them. A lane needs no fewer
// states than the worst lane so far has, because that one sets the number of passes.
static double plan_lanes(struct speculator *speculator, size_t first_lane_states, struct bytes text,
                         double cost_to_beat) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const size_t length = prepared_dfa_lane_length(prepared, text.size);
    if (length == 0 || prepared->kernel->lanes == 1) {
        return COST_IMPOSSIBLE;
    }
    const size_t reach =
        MIN(MAX(length / LANE_BYTES_PER_LOOKAHEAD, FIRST_LOOKAHEAD), LONGEST_LOOKAHEAD);
    speculator->passes = first_lane_states;
    for (size_t lane = 1; lane < prepared->kernel->lanes; lane++) {
        if ((double)speculator->passes * prepared->cost >= cost_to_beat) {
            return COST_IMPOSSIBLE;
        }
        const struct bytes before = bytes_slice(text, lane * length - reach, lane * length);
        speculator->lane_sets[lane] = look_back(speculator, before, speculator->passes);
        speculator->passes =
            MAX(speculator->passes, set_size(speculator, speculator->lane_sets[lane]));
    }
    return (double)speculator->passes * prepared->cost;
}

static double sequential_cost(const struct prepared_dfa *prepared) {
    return cost_of_sequential(prepared->table.states, prepared->table.classes);
}

static struct choice choose(struct speculator *speculator, size_t states, struct bytes text) {
    const struct prepared_dfa *prepared = speculator->prepared;
    const struct kernel *kernel = prepared->kernel;
    struct choice best = {run_sequentially, (double)states * sequential_cost(prepared)};
    if (prepared->table.states <= kernel->most_shuffled && prepared->cost_of_all < best.cost &&
        text.size >= prepared->table.states) {
        best = (struct choice){run_all_states, prepared->cost_of_all};
    }
    const double in_lanes = plan_lanes(speculator, states, text, best.cost);
    return in_lanes < best.cost ? (struct choice){run_in_lanes, in_lanes} : best;
}

// What so many threads gain over the sequential loop pays for more lookahead.
static void run_choice(struct speculator *speculator, struct choice choice, size_t threads,
                       struct u32_list *states, struct bytes text) {
    const double gain = 1 - choice.cost / (double)threads / sequential_cost(speculator->prepared);
    lookahead_reward(&speculator->lookahead, (size_t)(MAX(gain, 0) * (double)text.size));
    choice.run(speculator, states, text);
}

static void run_cheapest(struct speculator *speculator, struct u32_list *states,
                         struct bytes text) {
    lookahead_renew(&speculator->lookahead, text.size);
    run_choice(speculator, choose(speculator, states->count, text), 1, states, text);
}

// How much of a chunk to give up as lookahead.
static size_t choose_skip(struct speculator *speculator, struct bytes chunk) {
    if (speculator->lookahead_bytes != LOOKAHEAD_AUTO) {
        return MIN(speculator->lookahead_bytes, chunk.size);
    }
    // Whoever merges runs these bytes alone, so take more only where that removes states.
    size_t best = 0;
    size_t fewest = set_size(speculator, LOOKAHEAD_ALL);
    for (size_t wanted = FIRST_LOOKAHEAD; wanted <= LONGEST_LOOKAHEAD && fewest > 1; wanted *= 4) {
        const struct bytes start = bytes_slice(chunk, 0, MIN(wanted, chunk.size / 2));
        const size_t count = set_size(
            speculator, lookahead_after(&speculator->lookahead, start, LOOKAHEAD_FOR_CHUNK));
        if (count < fewest) {
            best = start.size;
            fewest = count;
        } else if (wanted >= chunk.size / 1024) {
            break;
        }
    }
    return best;
}

void speculator_begin_map(struct speculator *speculator, struct bytes chunk,
                          struct state_map *map) {
    struct lookahead *lookahead = &speculator->lookahead;
    lookahead_renew(lookahead, chunk.size);
    const struct bytes start = bytes_slice(chunk, 0, choose_skip(speculator, chunk));
    const uint32_t set = lookahead_after(lookahead, start, LOOKAHEAD_FOR_CHUNK);
    state_map_begin(map, start, lookahead_states(lookahead, set));
}

void speculate(struct speculator *speculator, struct bytes chunk, size_t threads,
               struct state_map *map) {
    speculator_begin_map(speculator, chunk, map);
    if (map->initial.count == 0) {
        return;
    }
    const struct bytes after_lookahead = bytes_from(chunk, map->lookahead.count);
    const struct bytes first =
        bytes_slice(after_lookahead, 0, MIN(after_lookahead.size, PARALLEL_SEGMENT_SIZE));
    const struct choice choice = choose(speculator, map->initial.count, first);
    map->ready = choice.cost < (double)threads * sequential_cost(speculator->prepared);
    if (map->ready) {
        run_choice(speculator, choice, threads, &map->final, first);
        run_in_segments(speculator, run_cheapest, &map->final,
                        bytes_from(after_lookahead, first.size), PARALLEL_SEGMENT_SIZE);
    }
}

void speculator_advance(struct speculator *speculator, struct u32_list *states, struct bytes chunk,
                        const struct state_map *map) {
    if (map && map->ready) {
        state_map_apply(map, speculator->prepared, states, &speculator->transitions);
    } else {
        run_in_segments(speculator, run_cheapest, states, chunk, PARALLEL_SEGMENT_SIZE);
    }
}

uint32_t speculator_run(struct speculator *speculator, uint32_t state, struct bytes chunk,
                        const struct state_map *map) {
    struct u32_list states = {.items = &state, .count = 1, .capacity = 1};
    speculator_advance(speculator, &states, chunk, map);
    return state;
}

double speculator_handicap(struct speculator *speculator, struct bytes sample) {
    struct state_map map = {0};
    speculator_begin_map(speculator, sample, &map);
    const double guessing = choose(speculator, MAX(map.initial.count, 1), sample).cost;
    state_map_free(&map);
    return guessing / choose(speculator, 1, sample).cost;
}
