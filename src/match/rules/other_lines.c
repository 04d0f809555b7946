#include "match/rules/other_lines.h"

#include <stdlib.h>

void other_lines_free(struct other_lines *others) {
    free(others->text.items);
    free(others->starts.items);
    free(others->distances.items);
}

static void add_piece(struct other_lines *others, struct bytes block, struct span piece) {
    if (piece.start < piece.end) {
        u32_push(&others->starts, (uint32_t)others->text.count);
        u32_push(&others->distances, (uint32_t)(piece.start - others->text.count));
        buffer_add(&others->text, bytes_slice(block, piece.start, piece.end));
    }
}

void other_lines_copy(struct other_lines *others, struct bytes block, uint8_t terminator,
                      struct u32_view line_ends) {
    others->text.count = 0;
    others->starts.count = 0;
    others->distances.count = 0;
    size_t from = 0;
    for (size_t i = 0; i < line_ends.count; i++) {
        add_piece(others, block,
                  (struct span){from, bytes_after_last(block, line_ends.items[i], terminator)});
        from = line_ends.items[i] + 1;
    }
    add_piece(others, block, (struct span){from, block.size});
}

uint32_t other_lines_offset(const struct other_lines *others, uint32_t in_copy) {
    return in_copy +
           others->distances.items[u32_lower_bound(u32_all(&others->starts), in_copy + 1) - 1];
}
