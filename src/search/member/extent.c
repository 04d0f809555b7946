#include "search/member/extent.h"

struct text_extent text_extent_of(const struct scans *scans, struct bytes text) {
    const uint64_t newlines = scans->count(text, '\n');
    const size_t last_start = newlines > 0 ? bytes_after_last(text, text.size, '\n') : 0;
    return (struct text_extent){.newlines = newlines, .last_line = text.size - last_start};
}

void text_extent_add(struct text_extent *extent, struct text_extent next) {
    if (next.newlines > 0) {
        extent->last_line = 0;
    }
    extent->newlines += next.newlines;
    extent->last_line += next.last_line;
}
