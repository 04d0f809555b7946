#include "match/matcher.h"

#include <stdlib.h>

void matcher_init(struct matcher *matcher, const struct plan *plan, size_t workers) {
    *matcher = (struct matcher){.plan = plan, .workers = workers};
    stream_init(&matcher->stream, plan->pattern);
}

void matcher_free(struct matcher *matcher) {
    if (matcher->finder) {
        finder_free(matcher->finder);
    }
    if (matcher->spans) {
        span_finder_free(matcher->spans);
    }
    if (matcher->library) {
        matcher->library->library->methods->free_scratch(matcher->library);
    }
    free(matcher->finder);
    free(matcher->spans);
    speculator_free(matcher->speculator);
    motif_finder_free(matcher->motifs);
    stream_free(&matcher->stream);
}

static struct finder *finder_of(struct matcher *matcher) {
    if (!matcher->finder) {
        matcher->finder = NEW(struct finder);
        finder_init(matcher->finder, matcher->plan, matcher->workers);
    }
    return matcher->finder;
}

static struct library_scratch *library_of(struct matcher *matcher) {
    const struct library *library = matcher->plan->pattern->library;
    if (library && !matcher->library) {
        matcher->library = library->methods->new_scratch(library);
    }
    return matcher->library;
}

void matcher_expect(struct matcher *matcher, uint64_t bytes) {
    finder_expect(finder_of(matcher), bytes);
}

bool matcher_confirm_line(struct matcher *matcher, struct bytes line) {
    const struct pattern *pattern = matcher->plan->pattern;
    if (pattern->is_regular) {
        return true;
    }
    struct library_scratch *library = library_of(matcher);
    struct span match;
    return !library->error &&
           pattern->library->methods->find(library, bytes_slice(line, 0, line.size - 1), 0, &match);
}

size_t matcher_find_lines(struct matcher *matcher, struct block block, struct u32_list *ends) {
    const struct pattern *pattern = matcher->plan->pattern;
    finder_run(finder_of(matcher), block, ends);
    if (pattern->is_regular) {
        return block.text.size;
    }
    size_t kept = 0;
    for (size_t i = 0; i < ends->count; i++) {
        const uint32_t end = ends->items[i];
        const size_t start =
            bytes_after_last(block.text, end, (uint8_t)pattern->options.terminator);
        ends->items[kept] = end;
        kept += matcher_confirm_line(matcher, bytes_slice(block.text, start, end + 1));
        if (matcher->library->error) {
            ends->count = kept;
            return start;
        }
    }
    ends->count = kept;
    return block.text.size;
}

bool matcher_test_line(struct matcher *matcher, struct bytes line) {
    return finder_matches(finder_of(matcher), line) && matcher_confirm_line(matcher, line);
}

struct span_finder *matcher_spans(struct matcher *matcher) {
    if (!matcher->spans) {
        matcher->spans = NEW(struct span_finder);
        span_finder_init(matcher->spans, matcher->plan, library_of(matcher), matcher->workers);
    }
    return matcher->spans;
}

struct motif_finder *matcher_motifs(struct matcher *matcher) {
    const struct plan *plan = matcher->plan;
    if (!matcher->motifs) {
        matcher->motifs =
            motif_finder_new(plan->motifs, plan->tuning.simd, plan_memory(matcher->workers));
    }
    return matcher->motifs;
}

struct speculator *matcher_speculator(struct matcher *matcher, const struct machine *machine) {
    if (machine && !matcher->speculator) {
        matcher->speculator = speculator_new(machine, matcher->plan->tuning.lookahead,
                                             plan_memory(4 * matcher->workers));
    }
    return machine ? matcher->speculator : NULL;
}

const char *matcher_take_error(struct matcher *matcher) {
    const char *error = matcher->library ? matcher->library->error : NULL;
    if (error) {
        matcher->library->error = NULL;
    }
    return error;
}

uint64_t matcher_transitions(const struct matcher *matcher) {
    return (matcher->finder ? matcher->finder->transitions : 0) +
           (matcher->speculator ? matcher->speculator->transitions : 0);
}
