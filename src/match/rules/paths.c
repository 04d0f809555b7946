#include "match/rules/paths.h"

// The bytes of a word of a byte set that have the case bit.
#define WITH_CASE_BIT 0xFFFFFFFF00000000U

struct path_search {
    const struct programs *programs;
    struct paths *paths;
    uint32_t wanted;
};

// The functions that add to a path return false if nothing more can be added.

static bool add_string(const struct programs *programs, struct path *path, const struct step *step,
                       uint32_t offset) {
    if (!spellings_agree(path->spelling, step->spelling)) {
        return false;
    }
    const uint32_t size = MIN(step->string.size - offset, LONGEST_PATH - path->length);
    const uint8_t *masks = programs->masks.items + step->string.first + offset;
    memcpy(path->values + path->length, programs->values.items + step->string.first + offset,
           LONGEST_PATH);
    memcpy(path->masks + path->length, masks, LONGEST_PATH);
    const uint32_t known = places_with_masks(masks);
    path->known |= (known & ((1U << size) - 1)) << path->length;
    path->length += size;
    path->spelling = MAX(path->spelling, step->spelling);
    return path->length < LONGEST_PATH;
}

static bool add_copies(const struct programs *programs, struct path *path, uint32_t index,
                       uint32_t copies) {
    const struct step_set *set = &programs->sets.items[index];
    if (copies > 0 && !spellings_agree(path->spelling, set->spelling)) {
        return false;
    }
    for (; copies > 0 && path->length < LONGEST_PATH; copies--) {
        const uint32_t place = path->length++;
        path->values[place] = set->value;
        path->masks[place] = set->mask;
        path->sets[place] = index;
        path->spelling = MAX(path->spelling, set->spelling);
        if ((set->mask | CASE_BIT) == 0xFF) {
            path->known |= 1U << place;
        } else {
            path->with_set |= 1U << place;
        }
    }
    return path->length < LONGEST_PATH;
}

static bool may_fork(const struct path_search *search, const struct path *path, size_t ways,
                     size_t room) {
    if (ways > room) {
        return false;
    }
    search->paths->could_fork |= path->length >= search->wanted;
    return path->length < search->wanted;
}

// The alternatives of a choice, up to one more than MOST_PATHS.
static size_t count_alternatives(const struct step *steps, uint32_t open) {
    size_t count = 0;
    for (uint32_t at = open; steps[at].kind != STEP_CLOSE && count <= MOST_PATHS;
         at = steps[at].links.next[FORWARDS]) {
        count++;
    }
    return count;
}

static void extend(const struct path_search *search, struct path *path, struct point from,
                   size_t room);

// Goes on from a step with a copy of the path, which may become `room` paths.
static void fork_path(const struct path_search *search, const struct path *path, uint32_t at,
                      size_t room) {
    struct path *copy = &search->paths->each[search->paths->count++];
    *copy = *path;
    extend(search, copy, (struct point){at, 0}, room);
}

// Forks for all alternatives but the last, and leaves that in *at.
static bool enter_choice(const struct path_search *search, const struct path *path, uint32_t *at,
                         size_t *room) {
    const struct step *steps = search->programs->steps.items;
    const size_t ways = count_alternatives(steps, *at);
    if (!may_fork(search, path, ways, *room)) {
        return false;
    }
    *room /= ways;
    for (size_t way = 1; way < ways; way++) {
        fork_path(search, path, *at + 1, *room);
        *at = steps[*at].links.next[FORWARDS];
    }
    return true;
}

static bool add_repeat(const struct path_search *search, struct path *path, uint32_t at,
                       size_t *room) {
    const struct step *step = &search->programs->steps.items[at];
    if (!add_copies(search->programs, path, step->repeat.set, step->repeat.min)) {
        return false;
    }
    if (step->repeat.max == step->repeat.min) {
        return true;
    }
    if (step->repeat.max - step->repeat.min > 1) {
        return false;
    }
    if (!may_fork(search, path, 2, *room)) {
        return false;
    }
    *room /= 2;
    fork_path(search, path, at + 1, *room);
    return add_copies(search->programs, path, step->repeat.set, 1);
}

static void extend(const struct path_search *search, struct path *path, struct point from,
                   size_t room) {
    const struct programs *programs = search->programs;
    bool goes_on = true;
    for (uint32_t at = from.step; goes_on; at++) {
        const struct step *step = &programs->steps.items[at];
        switch (step->kind) {
        case STEP_STRING:
            goes_on = add_string(programs, path, step, at == from.step ? from.offset : 0);
            break;
        case STEP_REPEAT:
            goes_on = add_repeat(search, path, at, &room);
            break;
        case STEP_OPEN:
            goes_on = enter_choice(search, path, &at, &room);
            break;
        case STEP_OR:
        case STEP_CLOSE:
            at = step->links.last[FORWARDS];
            break;
        default:
            goes_on = step->kind == STEP_ASSERT || step->kind == STEP_LOOP_START;
        }
    }
    memset(path->values + path->length, 0, LONGEST_PATH);
    memset(path->masks + path->length, 0, LONGEST_PATH);
}

void paths_find(struct paths *paths, const struct programs *programs, struct point point,
                uint32_t wanted) {
    struct path *first = &paths->each[0];
    first->length = 0;
    first->known = 0;
    first->with_set = 0;
    first->spelling = SPELLING_ASCII;
    paths->count = 1;
    paths->could_fork = false;
    extend(&(struct path_search){programs, paths, wanted}, first, point, MOST_PATHS);
}

struct byte_set folded_images(const struct step_set *set) {
    struct byte_set folded;
    for (size_t i = 0; i < COUNT_OF(folded.words); i++) {
        folded.words[i] = (set->images.words[i] | set->images.words[i] << CASE_BIT) & WITH_CASE_BIT;
    }
    return folded;
}

struct byte_set path_bytes(const struct programs *programs, const struct path *path,
                           uint32_t place) {
    if (path->with_set >> place & 1) {
        return folded_images(&programs->sets.items[path->sets[place]]);
    }
    if (!(path->known >> place & 1)) {
        return (struct byte_set){{WITH_CASE_BIT, WITH_CASE_BIT, WITH_CASE_BIT, WITH_CASE_BIT}};
    }
    struct byte_set one = {{0}};
    bits_set(one.words, path->values[place] | CASE_BIT);
    return one;
}
