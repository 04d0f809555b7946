#include "search/lines/line_numbers.h"

#include "base/invariant.h"
#include "base/memory.h"
#include "base/system.h"

#include <stdlib.h>

void tally_init(struct tally *tally, size_t window) {
    *tally = (struct tally){.entries = allocate_zeroed(window, sizeof(struct tally_entry)),
                            .window = window};
    mutex_init(&tally->lock);
    condition_init(&tally->advanced);
}

void tally_free(struct tally *tally) {
    pthread_mutex_destroy(&tally->lock);
    pthread_cond_destroy(&tally->advanced);
    free(tally->entries);
}

void tally_post(struct tally *tally, uint64_t chunk, uint64_t lines) {
    mutex_lock(&tally->lock);
    ASSERT(chunk >= tally->summed && chunk - tally->summed < tally->window);
    ASSERT(!tally->entries[chunk % tally->window].posted);
    tally->entries[chunk % tally->window] = (struct tally_entry){true, lines};
    for (; tally->entries[tally->summed % tally->window].posted; tally->summed++) {
        struct tally_entry *entry = &tally->entries[tally->summed % tally->window];
        const uint64_t before = tally->lines;
        tally->lines += entry->lines;
        *entry = (struct tally_entry){false, before};
    }
    condition_wake_all(&tally->advanced);
    mutex_unlock(&tally->lock);
}

uint64_t tally_lines_before(struct tally *tally, uint64_t chunk) {
    mutex_lock(&tally->lock);
    while (tally->summed <= chunk) {
        condition_wait(&tally->advanced, &tally->lock);
    }
    ASSERT(tally->summed - chunk <= tally->window); // no later chunk has taken its entry
    const uint64_t lines = tally->entries[chunk % tally->window].lines;
    mutex_unlock(&tally->lock);
    return lines;
}
