#include "match/stream/lazy_speculate.h"

#include "match/lines/prefilter.h"
#include "match/stream/bit_stream.h"
#include "match/stream_plan.h"
#include "syntax/tree_facts.h"

#include <stdlib.h>

// The lazy DFA takes the last bytes of a piece itself, where a final line ending may be.
#define LAST_BYTES 8

struct lazy_speculator {
    const struct plan *plan;
    struct lazy_plan lazy_plan;
    struct lazy *lazy;
    struct u32_list model; // an unsettled subset to guess from, or empty
    struct u32_list offsets;

    // The engines are made for the first long piece, if the pattern allows them.
    bool has_engines;
    struct prefilter *prefilter;
    size_t reach;       // no match is longer, in bytes; or SIZE_MAX
    bool stays_in_line; // no match has a newline
    struct lane_nfa *lane_nfa;
    struct bit_stream bits;
};

static void keep_subset(const struct lazy *lazy, lazy_state state, struct u32_list *subset) {
    subset->count = 0;
    u32_append(subset, lazy_subset(lazy, state));
}

static void keep_model(struct lazy_speculator *speculator, lazy_state state) {
    if (!lazy_is_settled(speculator->lazy, state)) {
        keep_subset(speculator->lazy, state, &speculator->model);
    }
}

struct lazy_speculator *lazy_speculator_new(const struct plan *plan, size_t workers) {
    struct lazy_speculator *speculator = NEW(struct lazy_speculator);
    speculator->plan = plan;
    speculator->lazy = lazy_new(plan->pattern->nfa, plan_memory(workers));
    stream_plan_init_lazy(&speculator->lazy_plan);
    keep_model(speculator, lazy_start(speculator->lazy, SIDE_EDGE));
    return speculator;
}

void lazy_speculator_free(struct lazy_speculator *speculator) {
    if (speculator) {
        lazy_free(speculator->lazy);
        prefilter_free(speculator->prefilter);
        bit_stream_free(&speculator->bits);
        free(speculator->lane_nfa);
        free(speculator->model.items);
        free(speculator->offsets.items);
        free(speculator);
    }
}

static void make_engines(struct lazy_speculator *speculator, struct bytes sample) {
    const struct plan *plan = speculator->plan;
    const struct pattern *pattern = plan->pattern;
    speculator->has_engines = true;
    if (!nfa_is_plain(pattern->nfa)) {
        return;
    }
    speculator->lane_nfa = lane_nfa_new(pattern->nfa);
    speculator->bits = (struct bit_stream){
        .nfa = speculator->lane_nfa, .simd = plan->tuning.simd, .lazy = speculator->lazy};
    const uint32_t longest = tree_node(&pattern->tree, pattern->root)->longest;
    const size_t character = pattern->alphabet->decodes ? UTF8_MAX_LENGTH : 1;
    speculator->reach = longest == UNBOUNDED ? SIZE_MAX : (longest + (size_t)1) * character;
    speculator->stays_in_line = pattern->options.terminator == NO_TERMINATOR &&
                                !tree_may_take(&pattern->tree, pattern->root, '\n');
    if (pattern->options.goal == GOAL_CONTAINS &&
        (longest != UNBOUNDED || speculator->stays_in_line)) {
        speculator->prefilter = prefilter_new(plan, sample);
    }
}

// The last offset up to this one that is between two symbols, whatever comes before the text.
static size_t symbol_start(const struct alphabet *alphabet, struct bytes text, size_t at) {
    return at - alphabet_unfinished(alphabet, bytes_slice(text, 0, at));
}

static lazy_state run_lazily(struct lazy *lazy, lazy_state state, struct bytes text,
                             struct span span) {
    return lazy_run(lazy, state, bytes_slice(text, span.start, span.end));
}

// The part of the text, from `floor` on, that holds every match through an offset, and the symbol
// after.
static struct span surroundings(const struct lazy_speculator *speculator, struct bytes text,
                                size_t floor, size_t at) {
    const struct alphabet *alphabet = speculator->lazy->alphabet;
    struct span span = {MAX(at - MIN(at, speculator->reach), MIN(floor, at)),
                        at + MIN(text.size - at, speculator->reach)};
    if (speculator->stays_in_line) {
        span.start += bytes_after_last(bytes_from(text, span.start), at - span.start, '\n');
        span.end = bytes_find(bytes_slice(text, 0, span.end), at, '\n');
    }
    span.end = MIN(span.end + 2 * UTF8_MAX_LENGTH, text.size);
    return (struct span){symbol_start(alphabet, text, span.start),
                         span.end == text.size ? span.end : symbol_start(alphabet, text, span.end)};
}

// Runs only where a match may be: around the factors, and at both ends of the text. Between them,
// the run starts afresh. Returns the bytes that it has read.
static size_t run_around_factors(struct lazy_speculator *speculator, lazy_state *state,
                                 struct bytes text) {
    struct lazy *lazy = speculator->lazy;
    const struct u32_list *offsets = &speculator->offsets;
    size_t done = surroundings(speculator, text, 0, 0).end;
    size_t read = done;
    *state = run_lazily(lazy, *state, text, (struct span){0, done});
    for (size_t i = 0; i <= offsets->count && *state != lazy_matched(lazy); i++) {
        struct span span = surroundings(speculator, text, done,
                                        i < offsets->count ? offsets->items[i] : text.size);
        if (span.start > done) {
            size_t before = span.start;
            *state = lazy_start(
                lazy, lazy->alphabet->sides[alphabet_read_back(lazy->alphabet, text, &before)]);
        }
        span = (struct span){MAX(span.start, done), MAX(span.end, done)};
        *state = run_lazily(lazy, *state, text, span);
        read += span.end - span.start;
        done = span.end;
    }
    return read;
}

// Returns false, and leaves the state, if the prefilter gives way.
static bool run_by_prefilter(struct lazy_speculator *speculator, lazy_state *state,
                             struct bytes text) {
    struct lazy_plan *lazy_plan = &speculator->lazy_plan;
    if (!speculator->prefilter) {
        return false;
    }
    if (!stream_plan_tries(&lazy_plan->prefilter)) {
        return false;
    }
    const double to_beat = stream_plan_cost_without_prefilter(
        speculator->lane_nfa ? &speculator->lane_nfa->table : NULL, speculator->plan->tuning.simd);
    const bool has_listed =
        prefilter_list(speculator->prefilter, text, to_beat,
                       stream_plan_cost_of_factor(speculator->reach), &speculator->offsets);
    const size_t read = has_listed ? run_around_factors(speculator, state, text) : text.size;
    stream_plan_note_try(&lazy_plan->prefilter, has_listed && (double)read * COST_OF_LAZY_DFA <=
                                                                  (double)text.size * to_beat);
    return has_listed;
}

// Moves the state past the start of the text by bit lanes, if they can run there. Returns how far.
static size_t run_bit_lanes(struct lazy_speculator *speculator, lazy_state *state,
                            struct bytes text) {
    struct lazy_plan *lazy_plan = &speculator->lazy_plan;
    const struct alphabet *alphabet = speculator->lazy->alphabet;
    const bool is_ascii = alphabet->decodes && speculator->plan->scans->census(text).is_ascii;
    if (!alphabet_has_byte_symbols(alphabet, text, is_ascii)) {
        return 0;
    }
    if (!stream_plan_tries(&lazy_plan->bit_lanes)) {
        return 0;
    }
    speculator->bits.warm_up = lazy_plan->warm_up;
    const size_t done = bit_stream_run(&speculator->bits, state, text);
    const bool were_right =
        text.size - done < BIT_LANES || lazy_is_settled(speculator->lazy, *state);
    stream_plan_note_try(&lazy_plan->bit_lanes, were_right);
    stream_plan_note_lazy_guess(lazy_plan, were_right);
    return done;
}

// The text must be whole symbols.
static lazy_state run(struct lazy_speculator *speculator, lazy_state state, struct bytes text) {
    struct lazy *lazy = speculator->lazy;
    if (text.size < LEAST_PIECE_FOR_ENGINES || lazy_is_settled(lazy, state)) {
        return lazy_run(lazy, state, text);
    }
    if (!speculator->has_engines) {
        make_engines(speculator, text);
    }
    if (run_by_prefilter(speculator, &state, text)) {
        return state;
    }
    while (speculator->lane_nfa && text.size >= LEAST_PIECE_FOR_ENGINES &&
           !lazy_is_settled(lazy, state)) {
        const size_t size =
            MIN(text.size - LAST_BYTES, stream_plan_bit_segment(&speculator->lazy_plan));
        const struct bytes segment = bytes_slice(text, 0, symbol_start(lazy->alphabet, text, size));
        size_t done = run_bit_lanes(speculator, &state, segment);
        if (done == 0) {
            state = lazy_run(lazy, state, segment);
            done = segment.size;
        }
        text = bytes_from(text, done);
    }
    return lazy_run(lazy, state, text);
}

void lazy_speculate(struct lazy_speculator *speculator, struct bytes chunk, struct state_map *map) {
    struct lazy *lazy = speculator->lazy;
    const size_t warm_up = MIN(speculator->lazy_plan.warm_up, chunk.size / 2);
    const struct span guessed = {symbol_start(lazy->alphabet, chunk, warm_up),
                                 symbol_start(lazy->alphabet, chunk, chunk.size)};
    // A character that began in the chunk before may end within its first bytes.
    const size_t least_start = lazy->alphabet->decodes ? UTF8_MAX_LENGTH : 0;
    map->ready = speculator->model.count > 0 && guessed.start >= least_start;
    if (map->ready) {
        const lazy_state guess =
            lazy_guess(lazy, u32_all(&speculator->model), bytes_slice(chunk, 0, guessed.start));
        state_map_begin(map, bytes_of(""), lazy_subset(lazy, guess));
        map->is_guess = true;
        map->guessed = guessed;
        keep_subset(lazy, run(speculator, guess, bytes_slice(chunk, guessed.start, guessed.end)),
                    &map->final);
    }
}

void lazy_speculator_run(struct lazy_speculator *speculator, struct u32_list *subset,
                         struct bytes chunk, struct span symbols, const struct state_map *map) {
    struct lazy *lazy = speculator->lazy;
    lazy_make_room(lazy, LAZY_DEAD);
    lazy_state state = lazy_state_of(lazy, u32_all(subset));
    if (map && map->ready && symbols.start <= map->guessed.start &&
        symbols.end == map->guessed.end) {
        state = run_lazily(lazy, state, chunk, (struct span){symbols.start, map->guessed.start});
        const bool is_right = state == lazy_state_of(lazy, u32_all(&map->initial));
        stream_plan_note_lazy_guess(&speculator->lazy_plan, is_right);
        state = is_right ? lazy_state_of(lazy, u32_all(&map->final)) : state;
        symbols.start = is_right ? symbols.end : map->guessed.start;
    }
    state = run(speculator, state, bytes_slice(chunk, symbols.start, symbols.end));
    keep_model(speculator, state);
    keep_subset(lazy, state, subset);
}
