#include "match/matcher.h"

#include <stdlib.h>

static size_t part_count(const struct matcher *matcher) {
    return matcher->plan->pattern->part_count;
}

void matcher_init(struct matcher *matcher, const struct plan *plan, size_t workers) {
    *matcher = (struct matcher){.plan = plan, .workers = workers};
    stream_init(&matcher->stream, plan->pattern);
    if (part_count(matcher) > 0) {
        matcher->parts = allocate(part_count(matcher), sizeof *matcher->parts);
    }
    for (size_t i = 0; i < part_count(matcher); i++) {
        matcher_init(&matcher->parts[i], &plan->parts[i], workers);
    }
}

void matcher_free(struct matcher *matcher) {
    for (size_t i = 0; i < part_count(matcher); i++) {
        matcher_free(&matcher->parts[i]);
    }
    free(matcher->parts);
    free(matcher->part_ends.items);
    if (matcher->finder) {
        line_finder_free(matcher->finder);
    }
    if (matcher->spans) {
        span_finder_free(matcher->spans);
    }
    if (matcher->backtracker) {
        matcher->backtracker->backtracker->methods->free_scratch(matcher->backtracker);
    }
    free(matcher->finder);
    free(matcher->spans);
    speculator_free(matcher->speculator);
    motif_finder_free(matcher->motifs);
    stream_free(&matcher->stream);
}

static struct line_finder *finder_of(struct matcher *matcher) {
    if (!matcher->finder) {
        matcher->finder = NEW(struct line_finder);
        line_finder_init(matcher->finder, matcher->plan, matcher->workers);
    }
    return matcher->finder;
}

static struct backtracker_scratch *backtracker_of(struct matcher *matcher) {
    const struct backtracker *backtracker = matcher->plan->pattern->backtracker;
    if (backtracker && !matcher->backtracker) {
        matcher->backtracker = backtracker->methods->new_scratch(backtracker);
    }
    return matcher->backtracker;
}

void matcher_expect(struct matcher *matcher, uint64_t bytes) {
    line_finder_expect(finder_of(matcher), bytes);
    for (size_t i = 0; i < part_count(matcher); i++) {
        matcher_expect(&matcher->parts[i], bytes);
    }
}

static bool any_part_matches(struct matcher *matcher, struct bytes line) {
    for (size_t i = 0; i < part_count(matcher); i++) {
        if (matcher_test_line(&matcher->parts[i], line)) {
            return true;
        }
    }
    return false;
}

bool matcher_confirm_line(struct matcher *matcher, struct bytes line) {
    const struct pattern *pattern = matcher->plan->pattern;
    if (pattern->is_regular) {
        return true;
    }
    if (part_count(matcher) > 0) {
        return any_part_matches(matcher, line);
    }
    struct backtracker_scratch *backtracker = backtracker_of(matcher);
    if (backtracker->error) {
        return false;
    }
    const struct bytes text = bytes_slice(line, 0, line.size - 1);
    struct span match;
    return pattern->backtracker->methods->find(backtracker, text, 0, &match);
}

void matcher_find_by_automata(struct matcher *matcher, struct block block, struct u32_list *ends) {
    line_finder_run(finder_of(matcher), block, ends);
}

static size_t find_lines_of_parts(struct matcher *matcher, struct block block,
                                  struct u32_list *ends) {
    size_t covered = block.text.size;
    ends->count = 0;
    for (size_t i = 0; i < part_count(matcher); i++) {
        const size_t done = matcher_find_lines(&matcher->parts[i], block, &matcher->part_ends);
        covered = MIN(covered, done);
        u32_merge(ends, u32_all(&matcher->part_ends));
    }
    ends->count = u32_lower_bound(u32_all(ends), (uint32_t)covered);
    return covered;
}

size_t matcher_find_lines(struct matcher *matcher, struct block block, struct u32_list *ends) {
    const struct pattern *pattern = matcher->plan->pattern;
    if (part_count(matcher) > 0) {
        return find_lines_of_parts(matcher, block, ends);
    }
    matcher_find_by_automata(matcher, block, ends);
    if (pattern->is_regular) {
        return block.text.size;
    }
    size_t kept = 0;
    for (size_t i = 0; i < ends->count; i++) {
        const uint32_t end = ends->items[i];
        const size_t start =
            bytes_after_last(block.text, end, (uint8_t)pattern->options.terminator);
        if (matcher_confirm_line(matcher, bytes_slice(block.text, start, end + 1))) {
            ends->items[kept++] = end;
        }
        if (matcher->backtracker->error) {
            ends->count = kept;
            return start;
        }
    }
    ends->count = kept;
    return block.text.size;
}

bool matcher_test_line(struct matcher *matcher, struct bytes line) {
    if (!line_finder_matches(finder_of(matcher), line)) {
        return false;
    }
    return matcher_confirm_line(matcher, line);
}

struct span_finder *matcher_spans(struct matcher *matcher) {
    if (!matcher->spans) {
        matcher->spans = NEW(struct span_finder);
        span_finder_init(matcher->spans, matcher->plan, backtracker_of(matcher), matcher->workers);
        for (size_t i = 0; i < part_count(matcher); i++) {
            span_finder_add_part(matcher->spans, matcher_spans(&matcher->parts[i]));
        }
    }
    return matcher->spans;
}

struct motif_finder *matcher_motifs(struct matcher *matcher) {
    const struct plan *plan = matcher->plan;
    if (!matcher->motifs) {
        matcher->motifs = motif_finder_new(plan->motifs, plan->tuning.simd, matcher->workers);
    }
    return matcher->motifs;
}

struct speculator *matcher_speculator(struct matcher *matcher,
                                      const struct prepared_dfa *prepared) {
    if (prepared && !matcher->speculator) {
        matcher->speculator = speculator_new(prepared, matcher->plan->tuning.lookahead,
                                             plan_lookahead_memory(matcher->workers));
    }
    return prepared ? matcher->speculator : NULL;
}

const char *matcher_take_error(struct matcher *matcher) {
    const char *error = matcher->backtracker ? matcher->backtracker->error : NULL;
    if (error) {
        matcher->backtracker->error = NULL;
    }
    for (size_t i = 0; i < part_count(matcher); i++) {
        const char *of_part = matcher_take_error(&matcher->parts[i]);
        error = error ? error : of_part;
    }
    return error;
}

uint64_t matcher_transitions(const struct matcher *matcher) {
    uint64_t transitions = 0;
    for (size_t i = 0; i < part_count(matcher); i++) {
        transitions += matcher_transitions(&matcher->parts[i]);
    }
    if (matcher->finder) {
        transitions += matcher->finder->transitions;
    }
    if (matcher->speculator) {
        transitions += matcher->speculator->transitions;
    }
    return transitions;
}
