// States start in one group for each verdict. A group is split whenever some column leads only part
// of it into another group, the splitter. Of the two parts, only the smaller has to serve as a
// splitter afresh, so each state serves at most log n times.
#include "automata/minimize.h"

#include "base/invariant.h"

#include <stdlib.h>

// A group is a span of `order`. The states that lead into the splitter are moved to its front.
struct group {
    uint32_t first;
    uint32_t end;
    uint32_t moved; // how many states have been moved to the front
};

struct partition {
    uint32_t *order;
    uint32_t *place;    // by state: its index in `order`
    uint32_t *group_of; // by state
    struct group *groups;
    uint32_t group_count;
    struct u32_list touched;   // groups in which a state has been moved
    struct u32_list splitters; // groups that have yet to serve as splitters
};

// The sources of the transitions into state S on column C are sources[starts[K]] up to
// sources[starts[K + 1]], where K is S * width + C.
struct inverse {
    uint32_t *starts;
    uint32_t *sources;
};

static struct inverse invert(const struct dfa *dfa) {
    const size_t transitions = (size_t)dfa->states * dfa->width;
    const struct inverse inverse = {allocate_zeroed(transitions + 2, sizeof(uint32_t)),
                                    allocate(transitions, sizeof(uint32_t))};
    // Counting two places ahead, then filling one place ahead, leaves each start in its own place.
    for (uint32_t state = 0; state < dfa->states; state++) {
        for (uint32_t column = 0; column < dfa->width; column++) {
            inverse.starts[(size_t)dfa_next(dfa, state, column) * dfa->width + column + 2]++;
        }
    }
    for (size_t key = 2; key < transitions + 2; key++) {
        inverse.starts[key] += inverse.starts[key - 1];
    }
    for (uint32_t state = 0; state < dfa->states; state++) {
        for (uint32_t column = 0; column < dfa->width; column++) {
            const size_t key = (size_t)dfa_next(dfa, state, column) * dfa->width + column;
            inverse.sources[inverse.starts[key + 1]++] = state;
        }
    }
    return inverse;
}

// A state must not be moved twice between splits.
static void move_to_front(struct partition *partition, uint32_t state) {
    struct group *group = &partition->groups[partition->group_of[state]];
    ASSERT(partition->place[state] >= group->first + group->moved);
    if (group->moved == 0) {
        u32_push(&partition->touched, partition->group_of[state]);
    }
    const uint32_t front = group->first + group->moved++;
    const uint32_t displaced = partition->order[front];
    partition->order[partition->place[state]] = displaced;
    partition->place[displaced] = partition->place[state];
    partition->order[front] = state;
    partition->place[state] = front;
}

static void split_touched(struct partition *partition) {
    while (partition->touched.count > 0) {
        struct group *group =
            &partition->groups[partition->touched.items[--partition->touched.count]];
        const uint32_t middle = group->first + group->moved;
        group->moved = 0;
        if (middle == group->end) {
            continue;
        }
        struct group *smaller = &partition->groups[partition->group_count];
        if (middle - group->first <= group->end - middle) {
            *smaller = (struct group){group->first, middle, 0};
            group->first = middle;
        } else {
            *smaller = (struct group){middle, group->end, 0};
            group->end = middle;
        }
        for (uint32_t i = smaller->first; i < smaller->end; i++) {
            partition->group_of[partition->order[i]] = partition->group_count;
        }
        u32_push(&partition->splitters, partition->group_count++);
    }
}

static void refine(struct partition *partition, const struct dfa *dfa) {
    const struct inverse inverse = invert(dfa);
    struct u32_list targets = {0};
    while (partition->splitters.count > 0) {
        const struct group splitter =
            partition->groups[partition->splitters.items[--partition->splitters.count]];
        // The splitter's states are copied, because it may itself be reordered and split.
        targets.count = 0;
        u32_append(&targets, (struct u32_view){partition->order + splitter.first,
                                               splitter.end - splitter.first});
        for (uint32_t column = 0; column < dfa->width; column++) {
            for (size_t i = 0; i < targets.count; i++) {
                const size_t key = (size_t)targets.items[i] * dfa->width + column;
                for (uint32_t k = inverse.starts[key]; k < inverse.starts[key + 1]; k++) {
                    move_to_front(partition, inverse.sources[k]);
                }
            }
            split_touched(partition);
        }
    }
    free(targets.items);
    free(inverse.starts);
    free(inverse.sources);
}

// Whether each state has the verdict of its group's first, and leads into the same groups.
static bool is_stable(const struct partition *partition, const struct dfa *dfa) {
    for (uint32_t state = 0; state < dfa->states; state++) {
        const uint32_t first =
            partition->order[partition->groups[partition->group_of[state]].first];
        bool is_alike = dfa->verdicts[state] == dfa->verdicts[first];
        for (uint32_t column = 0; column < dfa->width; column++) {
            is_alike &= partition->group_of[dfa_next(dfa, state, column)] ==
                        partition->group_of[dfa_next(dfa, first, column)];
        }
        if (!is_alike) {
            return false;
        }
    }
    return true;
}

static struct dfa *quotient(const struct partition *partition, const struct dfa *dfa) {
    struct dfa *minimal = dfa_new(partition->group_count, dfa->width);
    memcpy(minimal->class_of, dfa->class_of, sizeof dfa->class_of);
    uint32_t *number = allocate(partition->group_count, sizeof *number);
    memset(number, 0xFF, partition->group_count * sizeof *number);
    struct u32_list queue = {0}; // one old state for each new one
    number[partition->group_of[dfa->start]] = 0;
    u32_push(&queue, dfa->start);
    for (size_t state = 0; state < queue.count; state++) {
        minimal->verdicts[state] = dfa->verdicts[queue.items[state]];
        for (uint32_t column = 0; column < dfa->width; column++) {
            const uint32_t target = dfa_next(dfa, queue.items[state], column);
            uint32_t *renamed = &number[partition->group_of[target]];
            if (*renamed == NO_STATE) {
                *renamed = (uint32_t)queue.count;
                u32_push(&queue, target);
            }
            minimal->next[state * dfa->width + column] = *renamed;
        }
    }
    minimal->states = (uint32_t)queue.count;
    free(queue.items);
    free(number);
    return minimal;
}

struct dfa *dfa_minimize(struct dfa *dfa) {
    struct partition partition = {.order = allocate(dfa->states, sizeof(uint32_t)),
                                  .place = allocate(dfa->states, sizeof(uint32_t)),
                                  .group_of = allocate_zeroed(dfa->states, sizeof(uint32_t)),
                                  .groups = allocate(dfa->states, sizeof(struct group)),
                                  .group_count = 1};
    partition.groups[0] = (struct group){0, dfa->states, 0};
    for (uint32_t state = 0; state < dfa->states; state++) {
        partition.order[state] = state;
        partition.place[state] = state;
    }
    for (unsigned verdict = VERDICT_ACCEPT; verdict <= VERDICT_UNSURE; verdict++) {
        for (uint32_t state = 0; state < dfa->states; state++) {
            if (dfa->verdicts[state] == verdict) {
                move_to_front(&partition, state);
            }
        }
        split_touched(&partition);
    }
    refine(&partition, dfa);
    ASSERT(is_stable(&partition, dfa));
    struct dfa *minimal = quotient(&partition, dfa);
    free(partition.order);
    free(partition.place);
    free(partition.group_of);
    free(partition.groups);
    free(partition.touched.items);
    free(partition.splitters.items);
    dfa_free(dfa);
    return minimal;
}
