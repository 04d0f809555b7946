#include "search/workers.h"

#include <stdlib.h>

void crew_init(struct crew *crew, struct plan *plan, size_t sharers) {
    *crew = (struct crew){.plan = plan, .sharers = sharers};
    stream_init(&crew->stream, plan->pattern);
}

// Like reallocate, for items that must start on a cache line. The new ones are zeroed.
static void *extend(void *items, size_t old_count, size_t count, size_t size) {
    void *extended = allocate_lines(count, size);
    if (items) {
        memcpy(extended, items, old_count * size);
    }
    free(items);
    return extended;
}

void crew_hire(struct crew *crew, size_t size) {
    if (size <= crew->size) {
        return;
    }
    crew->hands = extend(crew->hands, crew->size, size, sizeof *crew->hands);
    crew->slots = extend(crew->slots, crew->size, size, SLOTS_PER_WORKER * sizeof *crew->slots);
    crew->sharers = MAX(crew->sharers, size);
    for (; crew->size < size; crew->size++) {
        matcher_init(&crew->hands[crew->size].matcher, crew->plan, crew->sharers);
    }
}

static void slot_free(struct slot *slot) {
    free(slot->chunk.storage.data);
    for (size_t i = 0; i < COUNT_OF(slot->maps); i++) {
        state_map_free(&slot->maps[i]);
    }
    free(slot->line_ends.items);
    free(slot->runs.items);
    free(slot->output.buffer.items);
}

void crew_free(struct crew *crew) {
    for (size_t i = 0; i < crew->size; i++) {
        matcher_free(&crew->hands[i].matcher);
    }
    for (size_t i = 0; i < crew->size * SLOTS_PER_WORKER; i++) {
        slot_free(&crew->slots[i]);
    }
    free(crew->hands);
    free(crew->slots);
    free(crew->head.data);
    stream_free(&crew->stream);
    free(crew->line.items);
    free(crew->line_ends.items);
    free(crew->runs.items);
}
