#include "match/query/query_scratch.h"

#include <stdlib.h>

struct query_scratch *query_scratch_new(const struct query *query) {
    struct query_scratch *scratch = NEW(struct query_scratch);
    query_plan_init(&scratch->plan, query);
    return scratch;
}

void query_scratch_free(struct query_scratch *scratch) {
    if (scratch) {
        free(scratch->plan.items);
        free(scratch->candidates.items);
        free(scratch->copy.items);
        free(scratch->line_ends.items);
        lazy_free(scratch->entry_start);
        free(scratch->terminators.items);
        free(scratch->starts.items);
        free(scratch);
    }
}
