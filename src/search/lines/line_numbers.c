#include "search/lines/line_numbers.h"

#include "base/invariant.h"
#include "base/memory.h"
#include "base/system.h"

#include <stdlib.h>

void line_numbers_init(struct line_numbers *numbers, size_t window) {
    *numbers = (struct line_numbers){.entries = allocate_zeroed(window, sizeof(struct chunk_lines)),
                                     .window = window};
    mutex_init(&numbers->lock);
    condition_init(&numbers->advanced);
}

void line_numbers_free(struct line_numbers *numbers) {
    pthread_mutex_destroy(&numbers->lock);
    pthread_cond_destroy(&numbers->advanced);
    free(numbers->entries);
}

void line_numbers_post(struct line_numbers *numbers, uint64_t chunk, uint64_t lines) {
    mutex_lock(&numbers->lock);
    ASSERT(chunk >= numbers->summed && chunk - numbers->summed < numbers->window);
    ASSERT(!numbers->entries[chunk % numbers->window].posted);
    numbers->entries[chunk % numbers->window] = (struct chunk_lines){true, lines};
    for (; numbers->entries[numbers->summed % numbers->window].posted; numbers->summed++) {
        struct chunk_lines *entry = &numbers->entries[numbers->summed % numbers->window];
        const uint64_t before = numbers->lines;
        numbers->lines += entry->lines;
        *entry = (struct chunk_lines){false, before};
    }
    condition_wake_all(&numbers->advanced);
    mutex_unlock(&numbers->lock);
}

uint64_t line_numbers_before(struct line_numbers *numbers, uint64_t chunk) {
    mutex_lock(&numbers->lock);
    while (numbers->summed <= chunk) {
        condition_wait(&numbers->advanced, &numbers->lock);
    }
    ASSERT(numbers->summed - chunk <= numbers->window); // no later chunk has taken its entry
    const uint64_t lines = numbers->entries[chunk % numbers->window].lines;
    mutex_unlock(&numbers->lock);
    return lines;
}
