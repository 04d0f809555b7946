#include "search/workers.h"

#include <stdlib.h>

// A chunk should stay in the L2 cache from its read to its last pass. An odd number of pages makes
// 64 lanes an odd number of cache lines long, which spreads them over the L1 cache.
#define PAGE (4 * KIB)
#define CHUNK_SIZE (65 * PAGE)
#define SMALLEST_CHUNK_SIZE (9 * PAGE)
// With many threads, chunks shrink to keep all of them within this.
#define MEMORY_FOR_CHUNKS (20 * MIB)
// The limits for a search that asks for larger chunks.
#define LARGEST_CHUNK_SIZE (4 * MIB)
#define MEMORY_FOR_LARGE_CHUNKS (64 * MIB)

void workers_init(struct workers *workers, struct plan *plan, struct worker_options options) {
    *workers = (struct workers){.plan = plan, .options = options};
}

void workers_free(struct workers *workers) {
    for (size_t i = 0; i < workers->count; i++) {
        matcher_free(&workers->each[i].matcher);
    }
    for (size_t i = 0; i < workers->count * SLOTS_PER_WORKER; i++) {
        free(workers->slots[i].chunk.storage.data);
    }
    free(workers->each);
    free(workers->slots);
}

void workers_grow(struct workers *workers, size_t count) {
    if (count <= workers->count) {
        return;
    }
    workers->each =
        extend_cache_aligned(workers->each, workers->count, count, sizeof *workers->each);
    workers->slots = extend_cache_aligned(workers->slots, workers->count, count,
                                          SLOTS_PER_WORKER * sizeof *workers->slots);
    workers->options.sharers = MAX(workers->options.sharers, count);
    for (; workers->count < count; workers->count++) {
        matcher_init(&workers->each[workers->count].matcher, workers->plan,
                     workers->options.sharers);
    }
}

size_t chunk_size_for(size_t requested, size_t threads) {
    if (requested > 0) {
        return MIN(requested, SOURCE_LARGEST_CHUNK);
    }
    const size_t pages = MEMORY_FOR_CHUNKS / (threads * SLOTS_PER_WORKER) / PAGE;
    const size_t odd_pages = pages | 1;
    return MAX(MIN(odd_pages * PAGE, CHUNK_SIZE), SMALLEST_CHUNK_SIZE);
}

size_t largest_chunk_size_for(size_t threads) {
    return MIN(MEMORY_FOR_LARGE_CHUNKS / (threads * SLOTS_PER_WORKER), LARGEST_CHUNK_SIZE);
}
