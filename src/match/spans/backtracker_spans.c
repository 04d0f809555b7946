#include "match/spans/backtracker_spans.h"

#include <stdlib.h>

struct backtracker_spans {
    struct span_source base;
    struct backtracker_scratch *scratch; // has an error once the fallback has the line
    struct span_source *fallback;
    struct bytes line;
};

static void begin(struct span_source *source, struct bytes line) {
    struct backtracker_spans *spans = (struct backtracker_spans *)source;
    spans->line = line;
    spans->scratch->error = NULL;
}

static struct span find(struct span_source *source, size_t from) {
    const struct backtracker_spans *spans = (struct backtracker_spans *)source;
    struct backtracker_scratch *scratch = spans->scratch;
    if (!scratch->error) {
        const struct bytes text = bytes_slice(spans->line, 0, spans->line.size - 1);
        struct span match;
        if (scratch->backtracker->methods->find(scratch, text, from, &match)) {
            return match;
        }
        if (!scratch->error) {
            return NO_MATCH;
        }
        spans->fallback->begin(spans->fallback, spans->line);
    }
    return spans->fallback->find(spans->fallback, from);
}

static void free_spans(struct span_source *source) {
    struct backtracker_spans *spans = (struct backtracker_spans *)source;
    spans->scratch->backtracker->methods->free_scratch(spans->scratch);
    spans->fallback->free(spans->fallback);
    free(spans);
}

struct span_source *backtracker_spans_new(const struct backtracker *backtracker,
                                          struct span_source *fallback) {
    struct backtracker_spans *spans = NEW(struct backtracker_spans);
    spans->base = (struct span_source){.begin = begin, .find = find, .free = free_spans};
    spans->scratch = backtracker->methods->new_scratch(backtracker);
    spans->fallback = fallback;
    return &spans->base;
}
