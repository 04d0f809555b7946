#include "search/ranks/own_range.h"

#include "search/ranks/partition.h"

size_t rank_threads(const struct transport *transport, const struct plan *plan, uint64_t size) {
    return transport->is_threads ? 1 : plan_threads(plan, size);
}

double rank_capacity(const struct transport *transport, const struct plan *plan, double seconds) {
    return measure_capacity(seconds) * (double)rank_threads(transport, plan, SIZE_UNKNOWN);
}

void take_range(const struct file_search *file, struct range range) {
    struct source *source = file->source;
    // From here on, a file that ends early is an error.
    source_narrow(source, range);
    if (file->options->kind != SEARCH_MATCHES) {
        return;
    }
    const uint8_t terminator = file_terminator(file);
    const char *error = NULL;
    range.start = source_find_line(source, range, terminator, &error);
    if (range.start < range.end) {
        const struct range after = {range.end, source->size};
        range.end = source_find_line(source, after, terminator, &error);
    }
    source_narrow(source, range);
    if (error) {
        outcome_fail(file->outcome, error);
    }
}
