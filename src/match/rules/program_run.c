#include "match/rules/program_run.h"

#include "syntax/charset.h"

// Each choice that is still open takes a frame of the stack. A loop whose body can be empty also
// ends here.
#define MOST_DEPTH 400
// The price of a step. Each byte that a repeat takes costs one.
#define STEP_PRICE 3
#define NOWHERE SIZE_MAX

static bool run_forwards(struct program_run *run, uint32_t at, size_t position);
static bool run_backwards(struct program_run *run, uint32_t at, size_t position);

// Tries one way, from which the caller can go back.
SPECIALISED bool try_from(struct program_run *run, enum direction direction, uint32_t at,
                          size_t position) {
    if (run->depth == MOST_DEPTH) {
        run->budget = -1;
    }
    run->depth++;
    const bool matches =
        direction == FORWARDS ? run_forwards(run, at, position) : run_backwards(run, at, position);
    run->depth--;
    return matches;
}

// The bytes that can still be read.
SPECIALISED size_t room_at(const struct program_run *run, enum direction direction,
                           size_t position) {
    return direction == FORWARDS ? run->subject.span.end - position
                                 : position - run->subject.span.start;
}

SPECIALISED size_t moved(size_t position, enum direction direction, size_t bytes) {
    return direction == FORWARDS ? position + bytes : position - bytes;
}

SPECIALISED uint8_t byte_at(struct bytes text, enum direction direction, size_t position) {
    return text.data[direction == FORWARDS ? position : position - 1];
}

static struct character character_at(struct bytes text, enum direction direction, size_t position) {
    return direction == FORWARDS ? utf8_decode(bytes_from(text, position))
                                 : utf8_decode_last(bytes_slice(text, 0, position));
}

// The position past the next character if that is in the set, and otherwise NOWHERE.
static size_t take_character(const struct program_run *run, enum direction direction, uint32_t set,
                             size_t position) {
    if (room_at(run, direction, position) == 0) {
        return NOWHERE;
    }
    const struct step_set *described = &run->programs->sets.items[set];
    const uint8_t byte = byte_at(run->subject.text, direction, position);
    if (byte < 0x80 || described->spelling != SPELLING_CHARACTERS) {
        return bits_test(described->bytes.words, byte) ? moved(position, direction, 1) : NOWHERE;
    }
    const struct character next = character_at(run->subject.text, direction, position);
    return charset_has(described->codes, next.code) ? moved(position, direction, next.length)
                                                    : NOWHERE;
}

static size_t take_by_sets(const struct program_run *run, enum direction direction,
                           const struct step *step, struct span part, size_t position) {
    const uint32_t *sets = run->programs->string_sets.items + step->string.first_set;
    for (size_t i = 0; i < part.end - part.start && position != NOWHERE; i++) {
        const size_t offset = direction == FORWARDS ? part.start + i : part.end - 1 - i;
        position = take_character(run, direction, sets[offset], position);
    }
    return position;
}

// A word of the text, with zeros for any bytes past its end.
static inline uint64_t word_at(struct bytes text, size_t position) {
    if (UNLIKELY(position + WORD_BYTES > text.size)) {
        uint8_t padded[WORD_BYTES] = {0};
        memcpy(padded, text.data + position, text.size - position);
        return load_word(padded);
    }
    return load_word(text.data + position);
}

// The position past a part of a string if the text has it next, and otherwise NOWHERE.
SPECIALISED size_t take_string(const struct program_run *run, enum direction direction,
                               const struct step *step, struct span part, size_t position) {
    const size_t size = part.end - part.start;
    if (room_at(run, direction, position) < size) {
        return NOWHERE;
    }
    if (step->string.first_set != NO_SETS && !run->subject.is_ascii) {
        return take_by_sets(run, direction, step, part, position);
    }
    const uint8_t *values = run->programs->values.items + step->string.first + part.start;
    const uint8_t *masks = run->programs->masks.items + step->string.first + part.start;
    const size_t start = direction == FORWARDS ? position : position - size;
    for (size_t i = 0; i < size; i += WORD_BYTES) {
        const uint64_t word = word_at(run->subject.text, start + i);
        if (((word & load_word(masks + i)) ^ load_word(values + i)) & first_bytes(size - i)) {
            return NOWHERE;
        }
    }
    return moved(position, direction, size);
}

static enum side side_at(const struct program_run *run, enum direction direction, size_t position) {
    const struct programs *programs = run->programs;
    const struct bytes text = run->subject.text;
    if (position == (direction == FORWARDS ? text.size : 0)) {
        return SIDE_EDGE;
    }
    const size_t at = direction == FORWARDS ? position : position - 1;
    if (text.data[at] == '\r' && at + 1 < text.size && text.data[at + 1] == '\n') {
        return SIDE_CRLF;
    }
    if (text.data[at] < 0x80 || !programs->is_utf8) {
        return programs->side_of_byte[text.data[at]];
    }
    const uint32_t code = character_at(text, direction, position).code;
    if (charset_has(programs->word_characters, code)) {
        return SIDE_WORD;
    }
    return charset_has(programs->invalid_letters, code) ? SIDE_INVALID_LETTER : SIDE_OTHER;
}

static bool holds(const struct program_run *run, const struct step *step, size_t position) {
    return assertion_holds(run->programs->assertions.items[step->assertion],
                           side_at(run, BACKWARDS, position), side_at(run, FORWARDS, position));
}

// Takes up to *count characters of a repeat's set, and takes their number off *count. Stops before
// a byte that has one of the flags `stops`.
SPECIALISED size_t take_run(struct program_run *run, enum direction direction,
                            const struct step *step, unsigned stops, size_t position,
                            size_t *count) {
    const uint8_t *flags = run->programs->tables.items[step->repeat.tables[direction]].flags;
    const struct bytes text = run->subject.text;
    for (;;) {
        const size_t most = MIN(*count, room_at(run, direction, position));
        size_t taken = 0;
        unsigned next = 0;
        for (; taken < most; taken++) {
            next = flags[byte_at(text, direction, moved(position, direction, taken))];
            if ((next & (BYTE_IS_IN_SET | stops)) != BYTE_IS_IN_SET) {
                break;
            }
        }
        position = moved(position, direction, taken);
        *count -= taken;
        run->budget -= (int64_t)taken + 1;
        if (taken == most || (next & (BYTE_NEEDS_DECODING | stops)) != BYTE_NEEDS_DECODING) {
            return position;
        }
        const size_t after = take_character(run, direction, step->repeat.set, position);
        if (after == NOWHERE) {
            return position;
        }
        position = after;
        --*count;
    }
}

// The optional characters of a repeat.
static size_t spare_count(const struct step *step) {
    return step->repeat.max == UNBOUNDED ? SIZE_MAX : step->repeat.max - step->repeat.min;
}

// A gap such as .* meets its follower's first byte often, and most tries would fail at the second.
SPECIALISED bool second_byte_suits(const struct program_run *run, enum direction direction,
                                   const uint8_t *flags, size_t position) {
    const struct bytes text = run->subject.text;
    return room_at(run, direction, position) < 2 || byte_at(text, direction, position) >= 0x80 ||
           flags[byte_at(text, direction, moved(position, direction, 1))] & BYTE_MAY_BE_SECOND;
}

// Tries the rest of the program after ever more of a repeat's optional characters. Returns whether
// one such try matched. Leaves the last try to the caller: *position is its place, or NOWHERE.
SPECIALISED bool try_shortest_first(struct program_run *run, enum direction direction, uint32_t at,
                                    size_t *position) {
    const struct step *step = &run->programs->steps.items[at];
    size_t spare = spare_count(step);
    while (run->budget >= 0) {
        *position = take_run(run, direction, step, BYTE_MAY_FOLLOW, *position, &spare);
        if (spare == 0 || room_at(run, direction, *position) == 0) {
            return false;
        }
        const uint8_t *flags = run->programs->tables.items[step->repeat.tables[direction]].flags;
        const unsigned next =
            flags[byte_at(run->subject.text, direction, *position)] & ~(unsigned)BYTE_MAY_BE_SECOND;
        if (next == BYTE_MAY_FOLLOW) {
            return false;
        }
        if (!(next & BYTE_MAY_FOLLOW)) {
            break;
        }
        if (second_byte_suits(run, direction, flags, *position) &&
            try_from(run, direction, step_after(at, direction), *position)) {
            return true;
        }
        *position = next & BYTE_IS_IN_SET
                        ? moved(*position, direction, 1)
                        : take_character(run, direction, step->repeat.set, *position);
        if (*position == NOWHERE) {
            break;
        }
        spare--;
    }
    *position = NOWHERE;
    return false;
}

// Tries the rest of the program after ever fewer of a greedy repeat's optional characters, as Perl
// does. Returns whether one such try matched. Leaves the try with none of them to the caller.
static bool try_longest_first(struct program_run *run, uint32_t at, size_t position) {
    const struct step *step = &run->programs->steps.items[at];
    const bool decodes =
        run->programs->sets.items[step->repeat.set].spelling == SPELLING_CHARACTERS;
    size_t spare = spare_count(step);
    size_t end = take_run(run, FORWARDS, step, 0, position, &spare);
    while (end > position && run->budget >= 0) {
        if (try_from(run, FORWARDS, at + 1, end)) {
            return true;
        }
        end -= decodes ? character_at(run->subject.text, BACKWARDS, end).length : 1;
    }
    return false;
}

// try_repeat, try_alternatives and try_loop try all ways but the last, and return whether one of
// those matched. Otherwise they leave the last way in *at or *position.

SPECIALISED bool try_repeat(struct program_run *run, enum direction direction, uint32_t at,
                            size_t *position) {
    const struct step *step = &run->programs->steps.items[at];
    size_t missing = step->repeat.min;
    if (missing > 0) {
        *position = take_run(run, direction, step, 0, *position, &missing);
    }
    if (missing > 0) {
        *position = NOWHERE;
        return false;
    }
    if (step->repeat.min == step->repeat.max) {
        return false;
    }
    if (direction == FORWARDS && run->wanted == WANT_PERLS && !step->is_lazy) {
        return try_longest_first(run, at, *position);
    }
    if (run->wanted == WANT_FURTHEST &&
        run->programs->steps.items[step_after(at, direction)].kind == STEP_END) {
        size_t spare = spare_count(step);
        *position = take_run(run, direction, step, 0, *position, &spare);
        run->has_other_ends = true;
        return false;
    }
    return try_shortest_first(run, direction, at, position);
}

SPECIALISED bool try_alternatives(struct program_run *run, enum direction direction, uint32_t *at,
                                  size_t position) {
    const struct step *steps = run->programs->steps.items;
    const uint32_t last = steps[*at].links.last[direction];
    for (; steps[*at].links.next[direction] != last && run->budget >= 0;
         *at = steps[*at].links.next[direction]) {
        if (try_from(run, direction, step_after(*at, direction), position)) {
            return true;
        }
    }
    return false;
}

// At the end of a loop's body, there are two ways: to leave, and to go round again.
SPECIALISED bool try_loop(struct program_run *run, enum direction direction, uint32_t *at,
                          size_t position) {
    const struct step *step = &run->programs->steps.items[*at];
    const uint32_t again = step->links.next[!direction];
    if (again == 0) {
        return false;
    }
    if (run->wanted == WANT_PERLS && !step->is_lazy) {
        return try_from(run, direction, step_after(again, direction), position);
    }
    const uint32_t onward = step_after(*at, direction);
    *at = again;
    return try_from(run, direction, onward, position);
}

// Returns whether the search is over.
SPECIALISED bool reach_end(struct program_run *run, enum direction direction, size_t position) {
    if (run->wanted != WANT_FURTHEST) {
        run->end = position;
        return true;
    }
    const bool is_first = run->end == NOWHERE;
    // No end lies past the edge, so the ways that are still open need not be tried.
    const bool is_at_edge = room_at(run, direction, position) == 0;
    run->has_other_ends |= (!is_first && position != run->end) || (is_at_edge && run->depth > 0);
    if (is_first || room_at(run, direction, position) < room_at(run, direction, run->end)) {
        run->end = position;
    }
    return is_at_edge;
}

SPECIALISED bool run_steps(struct program_run *run, enum direction direction, uint32_t at,
                           size_t position) {
    const struct step *steps = run->programs->steps.items;
    for (; position != NOWHERE && run->budget >= 0; at = step_after(at, direction)) {
        const struct step *step = &steps[at];
        bool matches = false;
        run->budget -= STEP_PRICE;
        switch (step->kind) {
        case STEP_END:
            return reach_end(run, direction, position);
        case STEP_STRING:
            position =
                take_string(run, direction, step, (struct span){0, step->string.size}, position);
            break;
        case STEP_REPEAT:
            matches = try_repeat(run, direction, at, &position);
            break;
        case STEP_ASSERT:
            position = holds(run, step, position) ? position : NOWHERE;
            break;
        case STEP_OPEN:
        case STEP_OR:
        case STEP_CLOSE:
            if (step_opens(step, direction)) {
                matches = try_alternatives(run, direction, &at, position);
            } else {
                at = step->links.last[direction];
            }
            break;
        case STEP_LOOP_START:
        case STEP_LOOP_END:
            matches = try_loop(run, direction, &at, position);
            break;
        default:
            run->budget = -1;
        }
        if (matches) {
            return true;
        }
    }
    return false;
}

static bool run_forwards(struct program_run *run, uint32_t at, size_t position) {
    return run_steps(run, FORWARDS, at, position);
}

static bool run_backwards(struct program_run *run, uint32_t at, size_t position) {
    return run_steps(run, BACKWARDS, at, position);
}

bool program_matches_from(struct program_run *run, enum direction direction, struct point point,
                          size_t position) {
    const struct step *step = &run->programs->steps.items[point.step];
    if (direction == BACKWARDS) {
        if (point.offset > 0) {
            position = take_string(run, BACKWARDS, step, (struct span){0, point.offset}, position);
        }
        return run_backwards(run, point.step - 1, position);
    }
    if (point.offset > 0) {
        const struct span rest = {point.offset, step->string.size};
        position = take_string(run, FORWARDS, step, rest, position);
        point.step++;
    }
    return run_forwards(run, point.step, position);
}

size_t program_furthest_end(struct program_run *run, enum direction direction, struct point point,
                            size_t position) {
    run->wanted = WANT_FURTHEST;
    run->end = NOWHERE;
    run->has_other_ends = false;
    program_matches_from(run, direction, point, position);
    run->wanted = WANT_ANY;
    return run->end;
}

size_t program_perl_end(struct program_run *run, uint32_t first_step, size_t position) {
    run->wanted = WANT_PERLS;
    run->end = NOWHERE;
    run_forwards(run, first_step, position);
    run->wanted = WANT_ANY;
    return run->end;
}
