#include "search/lines/line_numbers.h"

#include "base/invariant.h"
#include "base/system.h"

#include <stdlib.h>

void line_totals_init(struct line_totals *totals, size_t window) {
    *totals = (struct line_totals){.chunks = allocate_zeroed(window, sizeof(struct chunk_lines)),
                                   .window = window};
    mutex_init(&totals->lock);
    condition_init(&totals->advanced);
}

void line_totals_free(struct line_totals *totals) {
    pthread_mutex_destroy(&totals->lock);
    pthread_cond_destroy(&totals->advanced);
    free(totals->chunks);
}

static struct chunk_lines *place_of(const struct line_totals *totals, uint64_t chunk) {
    return &totals->chunks[chunk % totals->window];
}

void line_totals_post(struct line_totals *totals, uint64_t chunk, uint64_t lines) {
    mutex_lock(&totals->lock);
    ASSERT(chunk >= totals->chunks_summed && chunk - totals->chunks_summed < totals->window);
    ASSERT(!place_of(totals, chunk)->awaits_sum);
    *place_of(totals, chunk) = (struct chunk_lines){.awaits_sum = true, .lines = lines};
    for (; place_of(totals, totals->chunks_summed)->awaits_sum; totals->chunks_summed++) {
        struct chunk_lines *next = place_of(totals, totals->chunks_summed);
        next->awaits_sum = false;
        next->lines_before = totals->lines_summed;
        totals->lines_summed += next->lines;
    }
    condition_wake_all(&totals->advanced);
    mutex_unlock(&totals->lock);
}

uint64_t line_totals_before(struct line_totals *totals, uint64_t chunk) {
    mutex_lock(&totals->lock);
    while (totals->chunks_summed <= chunk) {
        condition_wait(&totals->advanced, &totals->lock);
    }
    ASSERT(totals->chunks_summed - chunk <= totals->window); // no later chunk has taken its place
    const uint64_t lines = place_of(totals, chunk)->lines_before;
    mutex_unlock(&totals->lock);
    return lines;
}

// The cursor goes back only when a line that was hidden is tried again, as context.
void line_cursor_move(struct line_cursor *cursor, const struct scans *scans, struct bytes text,
                      uint8_t terminator, size_t to) {
    if (to > cursor->at) {
        cursor->lines_before += scans->count(bytes_slice(text, cursor->at, to), terminator);
    } else if (to < cursor->at) {
        cursor->lines_before -= scans->count(bytes_slice(text, to, cursor->at), terminator);
    }
    cursor->at = to;
}
