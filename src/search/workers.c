#include "search/workers.h"

#include <stdlib.h>

void workers_init(struct workers *workers, struct plan *plan, size_t sharers) {
    *workers = (struct workers){.plan = plan, .sharers = sharers};
    stream_init(&workers->stream, plan->pattern);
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

void workers_grow(struct workers *workers, size_t size) {
    if (size <= workers->size) {
        return;
    }
    workers->each = extend(workers->each, workers->size, size, sizeof *workers->each);
    workers->slots =
        extend(workers->slots, workers->size, size, SLOTS_PER_WORKER * sizeof *workers->slots);
    workers->sharers = MAX(workers->sharers, size);
    for (; workers->size < size; workers->size++) {
        matcher_init(&workers->each[workers->size].matcher, workers->plan, workers->sharers);
    }
}

static void slot_free(struct slot *slot) {
    free(slot->chunk.storage.data);
    for (size_t i = 0; i < COUNT_OF(slot->maps); i++) {
        state_map_free(&slot->maps[i]);
    }
    free(slot->line_ends.items);
    free(slot->selected_spans.items);
    early_output_free(&slot->output);
}

void workers_free(struct workers *workers) {
    for (size_t i = 0; i < workers->size; i++) {
        matcher_free(&workers->each[i].matcher);
    }
    for (size_t i = 0; i < workers->size * SLOTS_PER_WORKER; i++) {
        slot_free(&workers->slots[i]);
    }
    free(workers->each);
    free(workers->slots);
    free(workers->head.data);
    stream_free(&workers->stream);
    free(workers->line.items);
    free(workers->line_ends.items);
    free(workers->selected_spans.items);
}
