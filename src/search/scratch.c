#include "search/scratch.h"

#include <stdlib.h>

void scratch_init(struct scratch *scratch, struct plan *plan, const struct search_options *options,
                  size_t sharers) {
    workers_init(&scratch->workers, plan,
                 (struct worker_options){.sharers = sharers,
                                         .chunk_size = options->source.chunk_size,
                                         .is_timed = options->messages.shows_stats});
    scratch->decoding_threads = options->source.decompresses ? plan_threads(plan, SIZE_UNKNOWN) : 1;
    scratch->has_one_thread = false;
    scratch->head = (struct storage){0};
    line_buffers_init(&scratch->lines, plan);
    scratch->member_streams = allocate(plan_term_count(plan), sizeof *scratch->member_streams);
    for (size_t term = 0; term < plan_term_count(plan); term++) {
        stream_init(&scratch->member_streams[term], plan_of_term(plan, term)->pattern);
    }
}

void scratch_free(struct scratch *scratch) {
    for (size_t term = 0; term < plan_term_count(scratch->workers.plan); term++) {
        stream_free(&scratch->member_streams[term]);
    }
    free(scratch->member_streams);
    workers_free(&scratch->workers);
    free(scratch->head.data);
    line_buffers_free(&scratch->lines);
}
