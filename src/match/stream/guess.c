#include "match/stream/guess.h"

// A guess first runs over so much of the text before its place. That is all that most automata
// need.
#define WARM_UP 32
// A newline is looked for within this many bytes, on each side of a guess.
#define LINE_REACH (4 * KIB)
// Two runs are compared after every so many bytes.
#define COMPARED_EVERY 16
// Lanes are verified in rounds, over pieces that double from the shortest to the longest. The
// longest is an odd number of cache lines.
#define SHORTEST_PIECE 64
#define LONGEST_PIECE 1088
// If runs fall into two classes that never meet, so many are all in one class only seldom.
#define SCATTERED_RUNS 6

// A lane after the first, while a second run is started beside its guess.
struct pair {
    size_t lane;
    uint32_t states[2]; // of the guess, and of the second run
};

struct lane_runs {
    const struct prepared_dfa *prepared;
    struct bytes text;
    size_t length; // of a lane
    struct known_run known[MOST_LANES];
    struct pair pairs[MOST_LANES]; // that have not met
    size_t pair_count;
};

// In a strict format, a run that starts in the middle of a line soon fails. So the line at the
// offset is read from its start, in the first state that gets through it. Returns NO_STATE if the
// line starts too far back, or no such state is known.
static uint32_t guess_by_line(const struct prepared_dfa *prepared, struct bytes text,
                              size_t offset) {
    const size_t floor = offset - MIN(offset, LINE_REACH);
    const size_t start = floor + bytes_after_last(bytes_from(text, floor), offset - floor, '\n');
    const size_t end =
        bytes_find(bytes_slice(text, 0, MIN(text.size, offset + LINE_REACH)), offset, '\n');
    for (size_t i = 0; i < prepared->line_start_count && start > floor; i++) {
        const uint32_t state =
            table_run(&prepared->table, prepared->line_starts[i], bytes_slice(text, start, offset));
        if (!prepared
                 ->settled[table_run(&prepared->table, state, bytes_slice(text, offset, end))]) {
            return state;
        }
    }
    return NO_STATE;
}

size_t guess_first_offset(const struct prepared_dfa *prepared, struct bytes text) {
    text.size = prepared->line_start_count > 0 ? MIN(text.size, LINE_REACH) : 0;
    const size_t newline = bytes_find(text, 0, '\n');
    return newline < text.size ? newline + 1 : 0;
}

// In the warm-up, a run that settles is given up, and starts again.
uint32_t guess_state(const struct prepared_dfa *prepared, struct bytes text, size_t offset) {
    const struct dfa *dfa = prepared->dfa;
    uint32_t state =
        prepared->line_start_count > 0 ? guess_by_line(prepared, text, offset) : NO_STATE;
    if (state != NO_STATE) {
        return state;
    }
    state = dfa->start;
    for (size_t at = offset - MIN(offset, WARM_UP); at < offset; at++) {
        state = dfa_next(dfa, state, dfa->class_of[text.data[at]]);
        state = prepared->settled[state] ? dfa->start : state;
    }
    return state;
}

size_t guess_verify(const struct prepared_dfa *prepared, uint32_t *state, struct known_run known,
                    struct bytes text, size_t limit, struct guess_work *work) {
    const struct table *table = &prepared->table;
    uint32_t truth = *state * table->classes;
    uint32_t guess = known.initial * table->classes;
    size_t at = 0;
    while (at < limit && truth != guess && !prepared->settled[truth / table->classes]) {
        for (const size_t end = MIN(at + COMPARED_EVERY, limit); at < end; at++) {
            truth = table_step(table, truth, text.data[at]);
            guess = table_step(table, guess, text.data[at]);
        }
    }
    work->sequential += at;
    work->transitions += 2 * at;
    *state = truth == guess ? known.final : truth / table->classes;
    return truth == guess || prepared->settled[*state] ? text.size : limit;
}

// Moves both runs of every pair over a piece of its lane. The pieces are copied side by side, where
// the kernel takes them for lanes.
static void run_pairs(struct lane_runs *runs, struct span piece, struct buffer *room,
                      struct guess_work *work) {
    const struct kernel *kernel = runs->prepared->kernel;
    const size_t size = piece.end - piece.start;
    for (size_t first = 0; first < 2 * runs->pair_count; first += kernel->lanes) {
        const size_t count = MIN(2 * runs->pair_count - first, kernel->lanes);
        struct lanes lanes = {.text = room->items, .length = size};
        for (size_t i = 0; i < kernel->lanes; i++) {
            const size_t run = first + i % count;
            const struct pair *pair = &runs->pairs[run / 2];
            memcpy(room->items + i * size,
                   runs->text.data + pair->lane * runs->length + piece.start, size);
            lanes.states[i] = pair->states[run % 2];
        }
        kernel->run(&runs->prepared->table, &lanes);
        for (size_t i = 0; i < count; i++) {
            runs->pairs[(first + i) / 2].states[(first + i) % 2] = lanes.states[i];
        }
        work->in_lanes += kernel->lanes * size;
        work->transitions += kernel->lanes * size;
    }
}

static void drop_pairs_that_met(struct lane_runs *runs) {
    size_t kept = 0;
    for (size_t i = 0; i < runs->pair_count; i++) {
        if (runs->pairs[i].states[0] != runs->pairs[i].states[1]) {
            runs->pairs[kept++] = runs->pairs[i];
        }
    }
    runs->pair_count = kept;
}

// Starts each lane again from the state in which the one before it ended, all at once. That is the
// true state, unless the lane before fails to meet its own guess.
static void verify_in_lanes(struct lane_runs *runs, struct buffer *room, struct guess_work *work) {
    const size_t count = runs->prepared->kernel->lanes;
    for (size_t lane = 1; lane < count; lane++) {
        const uint32_t likely = runs->known[lane - 1].final;
        runs->pairs[runs->pair_count++] = (struct pair){lane, {runs->known[lane].initial, likely}};
        runs->known[lane].initial = likely;
    }
    drop_pairs_that_met(runs);
    VECTOR_RESERVE(room, count * LONGEST_PIECE);
    size_t size = SHORTEST_PIECE;
    for (struct span piece = {0, 0}; runs->pair_count > 0 && piece.end < runs->length;) {
        piece = (struct span){piece.end, MIN(piece.end + size, runs->length)};
        run_pairs(runs, piece, room, work);
        drop_pairs_that_met(runs);
        size = MIN(2 * size, LONGEST_PIECE);
    }
    for (size_t i = 0; i < runs->pair_count; i++) {
        runs->known[runs->pairs[i].lane].final = runs->pairs[i].states[1];
    }
}

void guess_run(const struct prepared_dfa *prepared, struct u32_list *states, struct bytes text,
               struct buffer *room, struct guess_work *work) {
    const size_t length = prepared_dfa_lane_length(prepared, text.size);
    const size_t count = length > 0 ? prepared->kernel->lanes : 0;
    struct lane_runs runs = {.prepared = prepared, .text = text, .length = length};
    struct lanes lanes = {.text = text.data, .length = length};
    for (size_t lane = 0; lane < count; lane++) {
        lanes.states[lane] =
            lane == 0 ? states->items[0] : guess_state(prepared, text, lane * length);
        runs.known[lane].initial = lanes.states[lane];
    }
    if (count > 0) {
        prepared->kernel->run(&prepared->table, &lanes);
        for (size_t lane = 0; lane < count; lane++) {
            runs.known[lane].final = lanes.states[lane];
        }
        verify_in_lanes(&runs, room, work);
    }
    const struct bytes leftover = bytes_from(text, count * length);
    for (size_t i = 0; i < states->count; i++) {
        for (size_t lane = 0; lane < count; lane++) {
            guess_verify(prepared, &states->items[i], runs.known[lane],
                         bytes_slice(text, lane * length, (lane + 1) * length), length, work);
        }
        states->items[i] = table_run(&prepared->table, states->items[i], leftover);
    }
    work->in_lanes += count * length;
    work->sequential += states->count * leftover.size;
    work->transitions += count * length + states->count * leftover.size;
}

// A run that settles tells nothing, but a guess that does so is lost. So the first run, which
// starts as a guess does, must last, and the others count only while they do.
bool guess_runs_meet(const struct prepared_dfa *prepared, struct bytes text) {
    const struct table *table = &prepared->table;
    const size_t first = MIN(text.size, MAX(guess_first_offset(prepared, text), WARM_UP));
    uint32_t rows[SCATTERED_RUNS];
    for (uint32_t i = 0; i < SCATTERED_RUNS; i++) {
        const uint64_t scattered = (text.size + i) * 0x9E3779B97F4A7C15U >> 32;
        const uint32_t state =
            i == 0 ? guess_state(prepared, text, first) : (uint32_t)(scattered % table->states);
        rows[i] = state * table->classes;
    }
    for (size_t at = first; at + COMPARED_EVERY <= text.size;) {
        for (const size_t end = at + COMPARED_EVERY; at < end; at++) {
#pragma GCC unroll 6
            for (size_t i = 0; i < SCATTERED_RUNS; i++) {
                rows[i] = table_step(table, rows[i], text.data[at]);
            }
        }
        bool have_met = true;
        for (size_t i = 1; i < SCATTERED_RUNS && have_met; i++) {
            have_met = rows[i] == rows[0] || prepared->settled[rows[i] / table->classes];
        }
        const bool is_lost = prepared->settled[rows[0] / table->classes];
        if (have_met || is_lost) {
            return !is_lost;
        }
    }
    return false;
}
