#include "match/rules/repeat_tables.h"

// If what can follow a repeat is not known after so many steps, anything is taken to.
#define MOST_FOLLOWED_STEPS 64

static const struct byte_set all_bytes = {{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}};
static const struct byte_set beyond_ascii = {{0, 0, UINT64_MAX, UINT64_MAX}};

// The bytes that can be read next from some step, and those that can be read after an ASCII one.
struct followers {
    struct byte_set first;
    struct byte_set second;
};

struct follower_search {
    const struct programs *programs;
    enum direction direction;
    struct followers found;
    size_t steps_left;
};

static void add_set(const struct programs *programs, uint32_t index, struct byte_set *bytes) {
    const struct step_set *set = &programs->sets.items[index];
    byte_set_unite(bytes, &set->bytes);
    if (set->spelling == SPELLING_CHARACTERS) {
        byte_set_unite(bytes, &beyond_ascii);
    }
}

// Adds the bytes that a string may have once `others` of its places have been read.
static void add_place(const struct follower_search *search, const struct step *step,
                      uint32_t others, struct byte_set *bytes) {
    const struct programs *programs = search->programs;
    if (others >= step->string.size) {
        *bytes = all_bytes;
        return;
    }
    const uint32_t offset = search->direction == FORWARDS ? others : step->string.size - 1 - others;
    const uint8_t value = programs->values.items[step->string.first + offset];
    const uint8_t mask = programs->masks.items[step->string.first + offset];
    if (step->string.first_set != NO_SETS) {
        add_set(programs, programs->string_sets.items[step->string.first_set + offset], bytes);
    } else if (mask == 0) {
        *bytes = all_bytes;
    } else {
        bits_set(bytes->words, value);
        bits_set(bytes->words, value | (uint8_t)~mask);
    }
}

// Whether the assertion lets nothing be read next but a line ending.
static bool needs_line_ending(assertion pairs, enum direction direction) {
    const unsigned others = ON(SIDE_WORD) | ON(SIDE_INVALID_LETTER) | ON(SIDE_OTHER);
    return !(pairs & (direction == FORWARDS ? assertion_between(ON_ANY, others)
                                            : assertion_between(others, ON_ANY)));
}

static void follow(struct follower_search *search, uint32_t at) {
    const enum direction direction = search->direction;
    const struct step *steps = search->programs->steps.items;
    for (; search->steps_left > 0; at = step_after(at, direction)) {
        const struct step *step = &steps[at];
        search->steps_left--;
        switch (step->kind) {
        case STEP_STRING:
            add_place(search, step, 0, &search->found.first);
            add_place(search, step, 1, &search->found.second);
            return;
        case STEP_REPEAT:
            add_set(search->programs, step->repeat.set, &search->found.first);
            search->found.second = all_bytes;
            if (step->repeat.min > 0) {
                return;
            }
            break;
        case STEP_ASSERT:
            if (needs_line_ending(search->programs->assertions.items[step->assertion], direction)) {
                bits_set(search->found.first.words, '\r');
                bits_set(search->found.first.words, '\n');
                search->found.second = all_bytes;
                return;
            }
            break;
        case STEP_OPEN:
        case STEP_OR:
        case STEP_CLOSE:
            if (!step_opens(step, direction)) {
                at = step->links.last[direction];
                break;
            }
            while (steps[at].links.next[direction] != step->links.last[direction]) {
                follow(search, step_after(at, direction));
                at = steps[at].links.next[direction];
            }
            break;
        case STEP_LOOP_START:
        case STEP_LOOP_END:
            if (step->links.next[!direction] != 0) {
                follow(search, step_after(step->links.next[!direction], direction));
            }
            break;
        default:
            search->steps_left = 0;
        }
    }
    search->found = (struct followers){all_bytes, all_bytes};
}

static struct byte_table make_table(const struct step_set *set, const struct followers *followers) {
    struct byte_table table;
    for (size_t byte = 0; byte < 256; byte++) {
        const bool decodes = byte >= 0x80 && set->spelling == SPELLING_CHARACTERS;
        table.flags[byte] =
            (uint8_t)((bits_test(set->bytes.words, byte) ? BYTE_IS_IN_SET : 0) |
                      (bits_test(followers->first.words, byte) ? BYTE_MAY_FOLLOW : 0) |
                      (bits_test(followers->second.words, byte) ? BYTE_MAY_BE_SECOND : 0) |
                      (decodes ? BYTE_NEEDS_DECODING : 0));
    }
    return table;
}

// Repeats of the same set with the same followers share a table.
static uint32_t table_for(struct programs *programs, struct interner *known, uint32_t at,
                          enum direction direction) {
    const struct step *step = &programs->steps.items[at];
    struct follower_search search = {.programs = programs, .direction = direction};
    if (step->repeat.min < step->repeat.max) {
        search.steps_left = MOST_FOLLOWED_STEPS;
    }
    follow(&search, step_after(at, direction));
    uint32_t key[1 + sizeof search.found / sizeof(uint32_t)] = {step->repeat.set};
    memcpy(key + 1, &search.found, sizeof search.found);
    const uint32_t table = intern(known, (struct u32_view){key, COUNT_OF(key)});
    if (table == programs->tables.count) {
        VECTOR_PUSH(&programs->tables,
                    make_table(&programs->sets.items[step->repeat.set], &search.found));
    }
    return table;
}

void programs_add_tables(struct programs *programs) {
    struct interner known = {0};
    for (uint32_t at = 0; at < programs->steps.count; at++) {
        struct step *step = &programs->steps.items[at];
        if (step->kind == STEP_REPEAT) {
            step->repeat.tables[FORWARDS] = table_for(programs, &known, at, FORWARDS);
            step->repeat.tables[BACKWARDS] = table_for(programs, &known, at, BACKWARDS);
        }
    }
    interner_free(&known);
}
