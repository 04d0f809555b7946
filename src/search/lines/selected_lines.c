#include "search/lines/selected_lines.h"

#include "search/lines/file_block.h"

static inline void add_span(struct spans *selected, struct span lines, bool may_join) {
    if (may_join && selected->count > 0 &&
        selected->items[selected->count - 1].end == lines.start) {
        selected->items[selected->count - 1].end = lines.end;
    } else if (lines.start < lines.end) {
        VECTOR_PUSH(selected, lines);
    }
}

static void keep_first_lines(struct bytes text, uint8_t terminator, uint64_t limit,
                             struct spans *selected) {
    size_t kept = 0;
    for (; kept < selected->count && limit > 0; kept++) {
        size_t end = selected->items[kept].start;
        for (; end < selected->items[kept].end && limit > 0; limit--) {
            end = end_of_line(text, end, terminator);
        }
        selected->items[kept].end = end;
    }
    selected->count = kept;
}

static void select_by_line_ends(const struct selection_options *options, struct bytes text,
                                uint8_t terminator, struct u32_view line_ends,
                                struct spans *selected) {
    // With context, each matching line stays apart: one that is hidden starts a new group.
    const bool may_join = !options->context.is_on;
    size_t after_match = 0;
    for (size_t i = 0; i < line_ends.count; i++) {
        const struct span match = {bytes_after_last(text, line_ends.items[i], terminator),
                                   (size_t)line_ends.items[i] + 1};
        const struct span before_match = {after_match, match.start};
        add_span(selected, options->inverts ? before_match : match, may_join);
        after_match = match.end;
    }
    if (options->inverts) {
        add_span(selected, (struct span){after_match, text.size}, false);
    }
}

void find_selected(const struct plan *plan, const struct selection_options *options,
                   const struct scanned_block *scanned, uint64_t limit, struct spans *selected) {
    const struct bytes text = scanned->block.text;
    const uint8_t terminator = plan->pattern->line_terminator;
    const struct spans *given = scanned->selection.spans;
    selected->count = 0;
    if (scanned->lacks_line_ends) {
        VECTOR_PUSH(selected, ((struct span){0, text.size}));
        return;
    }
    if (!given) {
        select_by_line_ends(options, text, terminator, line_ends_of(scanned), selected);
    }
    for (size_t i = 0; given && i < given->count && i < limit; i++) {
        VECTOR_PUSH(selected, given->items[i]);
    }
    if (limit != NO_LIMIT && !plan_has_entries(plan)) {
        keep_first_lines(text, terminator, limit, selected);
    }
}
