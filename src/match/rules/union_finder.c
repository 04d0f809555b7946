#include "match/rules/union_finder.h"

#include "base/system.h"

#include <stdlib.h>

// The clock is read after so many bytes of the lines whose spans the split finds.
#define TIMED_BYTES_OF_SPLIT (8 * KIB)

void union_finder_init(struct union_finder *finder, struct rule_finder *by_split) {
    const struct rule_scratch *scratch = &by_split->scratch;
    *finder = (struct union_finder){.by_split = by_split};
    union_plan_init(&finder->line_plan, scratch->set, TASK_FIND_LINES);
    union_plan_init(&finder->span_plan, scratch->set, TASK_FIND_SPANS);
}

void union_finder_free(struct union_finder *finder) {
    if (finder->lines) {
        line_finder_free(finder->lines);
    }
    if (finder->spans) {
        span_finder_free(finder->spans);
    }
    free(finder->lines);
    free(finder->spans);
    backtracker_free_scratch(finder->backtracker);
    free(finder->ends.items);
}

void union_finder_expect(struct union_finder *finder, uint64_t bytes) {
    finder->line_plan.bytes_expected = finder->line_plan.bytes_seen + bytes;
}

// Time that a thread waits for a CPU, or for a reader of its output, says nothing of an engine.
static double nanoseconds_since(double started) {
    return (thread_seconds() - started) * 1e9;
}

static void run_union(struct union_finder *finder, struct block block) {
    const struct rule_scratch *scratch = &finder->by_split->scratch;
    if (!finder->lines) {
        finder->lines = NEW(struct line_finder);
        line_finder_init(finder->lines, rule_plan_union(scratch->shared), scratch->workers);
    }
    const struct union_plan *plan = &finder->line_plan;
    if (union_plan_is_ahead(plan) && plan->bytes_expected > plan->bytes_seen) {
        line_finder_expect(finder->lines, plan->bytes_expected - plan->bytes_seen);
    }
    const double started = thread_seconds();
    line_finder_run(finder->lines, block, &finder->ends);
    union_plan_note_union(&finder->line_plan, block.text.size, nanoseconds_since(started));
}

static void run_split(struct union_finder *finder, struct block block) {
    const double started = thread_seconds();
    rule_finder_run(finder->by_split, (struct rule_question){0}, block, &finder->ends, NULL);
    union_plan_note_split(&finder->line_plan, block.text.size, nanoseconds_since(started));
    const struct split *split = finder->by_split->scratch.split;
    finder->line_plan.cost_of_keys = finder->span_plan.cost_of_keys = split->cost_of_keys;
    finder->line_plan.has_groups = finder->span_plan.has_groups = split->group_count > 0;
}

void union_finder_run(struct union_finder *finder, struct block block, struct u32_list *ends) {
    const uint8_t terminator = (uint8_t)finder->by_split->scratch.set->programs.terminator;
    ends->count = 0;
    for (size_t start = 0; start < block.text.size;) {
        struct block part = {bytes_from(block.text, start), block.is_ascii};
        const size_t slice = union_plan_next_slice(&finder->line_plan);
        if (slice > 0) {
            part.text.size = bytes_find(part.text, MIN(slice, part.text.size) - 1, terminator) + 1;
            run_union(finder, part);
        } else {
            run_split(finder, part);
        }
        VECTOR_RESERVE(ends, finder->ends.count);
        for (size_t i = 0; i < finder->ends.count; i++) {
            ends->items[ends->count++] = finder->ends.items[i] + (uint32_t)start;
        }
        start += part.text.size;
    }
}

static void make_span_finder(struct union_finder *finder) {
    const struct rule_scratch *scratch = &finder->by_split->scratch;
    const struct plan *plan = rule_plan_union(scratch->shared);
    finder->backtracker = backtracker_new_scratch(plan->pattern->backtracker);
    finder->spans = NEW(struct span_finder);
    span_finder_init(finder->spans, plan, finder->backtracker, scratch->workers);
}

// The lines to come are taken to be selected as often as those so far.
static void begin_timing(struct union_finder *finder) {
    const struct union_plan *of_lines = &finder->line_plan;
    const double growth = (double)of_lines->bytes_expected / (double)MAX(of_lines->bytes_seen, 1);
    finder->span_plan.bytes_expected = (uint64_t)((double)finder->span_plan.bytes_seen * growth);

    finder->slice = union_plan_next_slice(&finder->span_plan);
    if (finder->slice > 0 && !finder->spans) {
        make_span_finder(finder);
    }
    finder->is_timing = true;
    finder->bytes = 0;
    finder->started = thread_seconds();
}

static void end_timing(struct union_finder *finder) {
    const double nanoseconds = nanoseconds_since(finder->started);
    if (finder->slice > 0) {
        union_plan_note_union(&finder->span_plan, finder->bytes, nanoseconds);
    } else {
        union_plan_note_split(&finder->span_plan, finder->bytes, nanoseconds);
    }
    finder->is_timing = false;
}

void union_finder_prepare_spans(struct union_finder *finder, struct block block,
                                const struct spans *lines) {
    begin_timing(finder);
    if (finder->slice > 0) {
        span_finder_prepare(finder->spans, block, lines);
    }
}

void union_finder_release_spans(struct union_finder *finder) {
    end_timing(finder);
    if (finder->spans) {
        span_finder_release(finder->spans);
    }
}

struct span_finder *union_finder_spans(struct union_finder *finder, size_t line_size) {
    if (!finder->is_timing) {
        return NULL;
    }
    if (finder->bytes >= (finder->slice > 0 ? finder->slice : TIMED_BYTES_OF_SPLIT)) {
        end_timing(finder);
        begin_timing(finder);
    }
    finder->bytes += line_size;
    return finder->slice > 0 ? finder->spans : NULL;
}
