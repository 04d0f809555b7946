#include "search/lines/units.h"

static uint8_t terminator_of(const struct matcher *matcher) {
    return matcher->plan->pattern->line_terminator;
}

static bool starts_entry(struct matcher *matcher, struct bytes text, struct span line) {
    return matcher_test_line(matcher_of_entry_start(matcher),
                             bytes_slice(text, line.start, line.end));
}

size_t end_of_unit(struct matcher *matcher, struct bytes text, size_t start) {
    size_t end = end_of_line(text, start, terminator_of(matcher));
    while (plan_has_entries(matcher->plan) && end < text.size) {
        const struct span next = {end, end_of_line(text, end, terminator_of(matcher))};
        if (starts_entry(matcher, text, next)) {
            break;
        }
        end = next.end;
    }
    return end;
}

size_t go_back_units(struct matcher *matcher, struct bytes text, size_t floor, size_t at,
                     uint64_t *count) {
    if (!plan_has_entries(matcher->plan)) {
        return go_back_lines(text, floor, at, terminator_of(matcher), count);
    }
    while (*count > 0 && at > floor) {
        const struct span line = {bytes_after_last(text, at - 1, terminator_of(matcher)), at};
        *count -= line.start == floor || starts_entry(matcher, text, line);
        at = line.start;
    }
    return at;
}
