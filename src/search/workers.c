#include "search/workers.h"

#include <stdlib.h>

void workers_init(struct workers *workers, struct plan *plan, size_t sharers) {
    *workers = (struct workers){.plan = plan, .sharers = sharers};
    line_buffers_init(&workers->lines, plan->pattern);
    stream_init(&workers->stream, plan->pattern);
}

void workers_grow(struct workers *workers, size_t size) {
    if (size <= workers->size) {
        return;
    }
    workers->each = extend_lines(workers->each, workers->size, size, sizeof *workers->each);
    workers->slots = extend_lines(workers->slots, workers->size, size,
                                  SLOTS_PER_WORKER * sizeof *workers->slots);
    workers->sharers = MAX(workers->sharers, size);
    for (; workers->size < size; workers->size++) {
        matcher_init(&workers->each[workers->size].matcher, workers->plan, workers->sharers);
    }
}

static void slot_free(struct slot *slot) {
    free(slot->chunk.storage.data);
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
    line_buffers_free(&workers->lines);
}
