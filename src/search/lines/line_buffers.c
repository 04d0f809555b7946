#include "search/lines/line_buffers.h"

#include <stdlib.h>

void line_buffers_init(struct line_buffers *buffers, struct plan *plan) {
    *buffers = (struct line_buffers){.term_count = plan_term_count(plan)};
    buffers->long_matches = allocate(buffers->term_count, sizeof *buffers->long_matches);
    for (size_t term = 0; term < buffers->term_count; term++) {
        long_match_init(&buffers->long_matches[term], plan_of_term(plan, term));
    }
}

static void prepared_piece_free(struct prepared_piece *piece, size_t term_count) {
    for (size_t term = 0; piece->by_term && term < term_count; term++) {
        state_map_free(&piece->by_term[term].map);
    }
    free(piece->by_term);
    free(piece->spans.matches.items);
}

static void block_lists_free(struct block_lists *lists) {
    free(lists->line_ends.items);
    free(lists->rule_matches.items);
    entry_parts_free(&lists->entry_parts);
    free(lists->selected.items);
}

void line_buffers_free(struct line_buffers *buffers) {
    for (size_t slot = 0; slot < buffers->slot_count; slot++) {
        struct scanned_chunk *chunk = &buffers->chunks[slot];
        prepared_piece_free(&chunk->front, buffers->term_count);
        prepared_piece_free(&chunk->back, buffers->term_count);
        block_lists_free(&chunk->lists);
        early_output_free(&chunk->output);
    }
    free(buffers->chunks);
    free(buffers->border_text.items);
    for (size_t term = 0; term < buffers->term_count; term++) {
        long_match_free(&buffers->long_matches[term]);
    }
    free(buffers->long_matches);
    long_line_free(&buffers->long_line);
    block_lists_free(&buffers->lists);
    rule_counts_free(&buffers->rule_counts);
}

void line_buffers_grow(struct line_buffers *buffers, size_t slot_count) {
    if (slot_count > buffers->slot_count) {
        buffers->chunks = extend_cache_aligned(buffers->chunks, buffers->slot_count, slot_count,
                                               sizeof *buffers->chunks);
        buffers->slot_count = slot_count;
    }
}
