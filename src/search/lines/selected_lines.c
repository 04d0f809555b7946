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

void find_selected(const struct selection_options *options, struct bytes text, uint8_t terminator,
                   struct u32_view line_ends, uint64_t limit, struct spans *selected) {
    // With context, each matching line stays apart: one that is hidden starts a new group.
    const bool may_join = !options->context.is_on;
    size_t after_match = 0;
    selected->count = 0;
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
    if (limit != NO_LIMIT) {
        keep_first_lines(text, terminator, limit, selected);
    }
}
