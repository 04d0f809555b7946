#include "search/lines/line_buffers.h"

#include <stdlib.h>

void line_buffers_init(struct line_buffers *buffers, const struct pattern *pattern) {
    *buffers = (struct line_buffers){0};
    stream_init(&buffers->border_stream, pattern);
}

void line_buffers_free(struct line_buffers *buffers) {
    for (size_t slot = 0; slot < buffers->slot_count; slot++) {
        struct scanned_chunk *chunk = &buffers->chunks[slot];
        state_map_free(&chunk->front.map);
        free(chunk->front.spans.matches.items);
        state_map_free(&chunk->back.map);
        free(chunk->back.spans.matches.items);
        free(chunk->line_ends.items);
        free(chunk->rule_matches.items);
        free(chunk->selected.items);
        early_output_free(&chunk->output);
    }
    free(buffers->chunks);
    free(buffers->border_text.items);
    stream_free(&buffers->border_stream);
    long_line_free(&buffers->long_line);
    free(buffers->line_ends.items);
    free(buffers->rule_matches.items);
    free(buffers->selected.items);
    rule_counts_free(&buffers->rule_counts);
}

void line_buffers_grow(struct line_buffers *buffers, size_t slot_count) {
    if (slot_count > buffers->slot_count) {
        buffers->chunks = extend_cache_aligned(buffers->chunks, buffers->slot_count, slot_count,
                                               sizeof *buffers->chunks);
        buffers->slot_count = slot_count;
    }
}
