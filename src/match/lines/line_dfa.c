#include "match/lines/line_dfa.h"

#include <stdlib.h>

// The kernel runs over a segment at a time. The lanes of a longer one would not share the L2 cache.
#define LONGEST_SEGMENT (768 * KIB)

// One run of the kernel, over the start of `text`.
struct segment {
    struct bytes text;
    struct lanes lanes;
    bool unsure[MOST_LANES + 1]; // by lane, and for the bytes left over
};

// Gives the terminator a column of its own, and adds two copies of the start state for it to lead
// to: one after a line that matches, and one after a line that may.
static struct dfa *restart_at_terminator(struct dfa *dfa, uint8_t terminator) {
    const uint32_t old_column = dfa->class_of[terminator];
    const uint32_t column = dfa->width < 256 ? dfa->width : old_column;
    const uint32_t after[] = {[VERDICT_REJECT] = dfa->start,
                              [VERDICT_ACCEPT] = dfa->states,
                              [VERDICT_UNSURE] = dfa->states + 1};
    struct dfa *lines = dfa_new(dfa->states + 2, MAX(dfa->width, column + 1));
    lines->start = dfa->start;
    memcpy(lines->class_of, dfa->class_of, sizeof dfa->class_of);
    lines->class_of[terminator] = (uint8_t)column;
    for (uint32_t state = 0; state < lines->states; state++) {
        const uint32_t model = state < dfa->states ? state : dfa->start;
        uint32_t *row = lines->next + (size_t)state * lines->width;
        memcpy(row, dfa->next + (size_t)model * dfa->width, dfa->width * sizeof *row);
        row[column] = after[dfa->verdicts[dfa_next(dfa, model, old_column)]];
    }
    // If no byte is left in the terminator's old column, it becomes a copy of the new one, so that
    // merging classes removes it.
    const bool is_unused = !memchr(lines->class_of, (int)old_column, 256);
    for (uint32_t state = 0; state < lines->states && is_unused; state++) {
        lines->next[(size_t)state * lines->width + old_column] = dfa_next(lines, state, column);
    }
    dfa_merge_classes(lines);
    dfa_free(dfa);
    return lines;
}

static bool is_decided(const struct dfa *dfa, uint32_t state, uint8_t terminator) {
    for (unsigned byte = 0; byte < 256; byte++) {
        if (byte != terminator && dfa_next(dfa, state, dfa->class_of[byte]) != state) {
            return false;
        }
    }
    return true;
}

struct line_dfa *line_dfa_of_marks(struct dfa *dfa, uint32_t first_marked,
                                   const struct plan *plan) {
    struct line_dfa *lines = NEW(struct line_dfa);
    lines->scans = plan->scans;
    lines->terminator = plan->pattern->options.terminator;
    lines->first_unsure = dfa->states;
    lines->decided = allocate_zeroed(dfa->states, sizeof *lines->decided);
    // The kernel must be able to hold `first_marked` as a state, even if no state is marked.
    const uint32_t states = MAX(dfa->states, first_marked + 1);
    lines->prepared = prepared_dfa_new(dfa, first_marked, plan_kernel(plan, states, dfa->width));
    return lines;
}

static struct line_dfa *with_terminator(struct dfa *dfa, uint8_t terminator,
                                        const struct plan *plan) {
    dfa = restart_at_terminator(dfa, terminator);
    struct line_dfa *lines = line_dfa_of_marks(dfa, dfa->states - 2, plan);
    lines->terminator = terminator;
    lines->first_unsure = dfa->states - 1;
    for (uint32_t state = 0; state < dfa->states; state++) {
        lines->decided[state] = is_decided(dfa, state, terminator);
    }
    return lines;
}

struct line_dfa *line_dfa_new(struct dfa *dfa, const struct plan *plan) {
    return with_terminator(dfa, (uint8_t)plan->pattern->options.terminator, plan);
}

struct line_dfa *line_dfa_of_newlines(struct dfa *dfa, const struct plan *plan) {
    return with_terminator(dfa, '\n', plan);
}

void line_dfa_free(struct line_dfa *lines) {
    if (lines) {
        prepared_dfa_free(lines->prepared);
        free(lines->decided);
        free(lines);
    }
}

static uint32_t step(const struct dfa *dfa, uint32_t state, uint8_t byte) {
    return dfa_next(dfa, state, dfa->class_of[byte]);
}

// Runs a lane's true state beside its guess until they agree, which is at the end of its first line
// at the latest. Returns the lane's true final state.
static uint32_t correct_lane(const struct line_dfa *lines, struct segment *segment, size_t lane,
                             uint32_t truth) {
    const struct dfa *dfa = lines->prepared->dfa;
    const uint32_t first_marked = lines->prepared->table.first_marked;
    const size_t length = segment->lanes.length;
    const struct bytes text = bytes_slice(segment->text, 0, (lane + 1) * length);
    uint8_t *marks = segment->lanes.marks;
    uint32_t guess = dfa->start;
    for (size_t at = lane * length; truth != guess; at++) {
        if (lines->decided[truth]) {
            at = bytes_find(text, at, (uint8_t)lines->terminator);
        }
        if (at == text.size) {
            return truth;
        }
        truth = step(dfa, truth, text.data[at]);
        guess = step(dfa, guess, text.data[at]);
        // The true state's mark replaces the guess's, without a branch.
        marks[at / 8] &= (uint8_t) ~(1U << at % 8);
        marks[at / 8] |= (uint8_t)((truth >= first_marked) << at % 8);
        if (text.data[at] == lines->terminator) {
            segment->unsure[lane] |= truth >= lines->first_unsure;
            break;
        }
    }
    return segment->lanes.states[lane];
}

// Runs the bytes that did not fill another step of every lane.
static uint32_t run_leftover(const struct line_dfa *lines, struct segment *segment,
                             uint32_t state) {
    const struct table *table = &lines->prepared->table;
    const size_t count = lines->prepared->kernel->lanes;
    const uint32_t marked = table->first_marked * table->classes;
    uint32_t row = state * table->classes;
    for (size_t at = count * segment->lanes.length; at < segment->text.size; at++) {
        row = table_step(table, row, segment->text.data[at]);
        if (row >= marked) {
            mark_byte(segment->lanes.marks, at);
            segment->unsure[count] |= row >= lines->first_unsure * table->classes;
        }
    }
    return row / table->classes;
}

// A kernel reports only that a lane has an unsure line, so all of that lane's lines become unsure.
static void flag_unsure(const struct segment *segment, size_t lanes, size_t base,
                        uint32_t *line_ends, size_t count) {
    const size_t length = segment->lanes.length;
    for (size_t i = 0; i < count; i++) {
        const size_t lane = length > 0 ? MIN((line_ends[i] - base) / length, lanes) : lanes;
        line_ends[i] |= segment->unsure[lane] ? LINE_UNSURE : 0;
    }
}

// `base` is the segment's offset in its block. Returns the state at the segment's end.
static uint32_t run_segment(const struct line_dfa *lines, const struct mark_space *space,
                            struct bytes text, size_t base, uint32_t state,
                            struct u32_list *line_ends) {
    const struct prepared_dfa *prepared = lines->prepared;
    const size_t count = prepared->kernel->lanes;
    struct segment segment = {.text = text,
                              .lanes = {.text = text.data,
                                        .length = prepared_dfa_lane_length(prepared, text.size),
                                        .marks = space->marks}};
    for (size_t lane = 0; lane < count; lane++) {
        segment.lanes.states[lane] = lane == 0 ? state : prepared->dfa->start;
    }
    if (segment.lanes.length > 0) {
        prepared->kernel->run(&prepared->table, &segment.lanes);
        for (size_t lane = 0; lane < count; lane++) {
            segment.unsure[lane] = segment.lanes.peaks[lane] >= lines->first_unsure;
            state =
                lane == 0 ? segment.lanes.states[0] : correct_lane(lines, &segment, lane, state);
        }
    }
    state = run_leftover(lines, &segment, state);
    const size_t first = line_ends->count;
    lines->scans->take_marks(space->marks, text.size, (uint32_t)base, line_ends);
    if (memchr(segment.unsure, true, count + 1)) {
        flag_unsure(&segment, count, base, line_ends->items + first, line_ends->count - first);
    }
    return state;
}

void mark_space_reserve(struct mark_space *space, size_t size) {
    if (size > space->size) {
        free(space->marks);
        space->size = MAX(size, 2 * space->size);
        space->marks = allocate_zeroed(space->size, 1);
    }
}

uint32_t line_dfa_run(const struct line_dfa *lines, struct mark_space *space, uint32_t state,
                      struct bytes text, size_t from, struct u32_list *line_ends) {
    mark_space_reserve(space, marks_size(MIN(text.size - from, LONGEST_SEGMENT)));
    for (size_t at = from; at < text.size; at += LONGEST_SEGMENT) {
        const struct bytes segment = bytes_slice(text, at, MIN(at + LONGEST_SEGMENT, text.size));
        state = run_segment(lines, space, segment, at, state, line_ends);
    }
    return state;
}
