#include "search/scratch.h"

#include <stdlib.h>

void scratch_init(struct scratch *scratch, struct plan *plan, const struct search_options *options,
                  size_t sharers) {
    workers_init(&scratch->workers, plan,
                 (struct worker_options){.sharers = sharers,
                                         .chunk_size = options->source.chunk_size,
                                         .is_timed = options->messages.shows_stats});
    scratch->head = (struct storage){0};
    line_buffers_init(&scratch->lines, plan);
    stream_init(&scratch->member_stream, plan->pattern);
}

void scratch_free(struct scratch *scratch) {
    workers_free(&scratch->workers);
    free(scratch->head.data);
    line_buffers_free(&scratch->lines);
    stream_free(&scratch->member_stream);
}
