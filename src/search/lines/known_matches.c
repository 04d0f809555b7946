#include "search/lines/known_matches.h"

// The index of the first match that touches the byte at the offset or a later one, or else the
// count.
static size_t first_touching_from(struct known_matches all, uint64_t offset) {
    size_t first = 0;
    for (size_t limit = all.count; first < limit;) {
        const size_t middle = first + (limit - first) / 2;
        if (touched_end(&all.items[middle]) <= offset) {
            first = middle + 1;
        } else {
            limit = middle;
        }
    }
    return first;
}

struct known_matches known_matches_touching(struct known_matches all, uint64_t start,
                                            uint64_t end) {
    const size_t first = first_touching_from(all, start);
    size_t last = first;
    while (last < all.count && all.items[last].start < end) {
        last++;
    }
    return (struct known_matches){last > first ? all.items + first : NULL, last - first};
}

bool known_matches_have_byte(struct known_matches all, uint64_t offset) {
    const size_t first = first_touching_from(all, offset);
    return first < all.count && all.items[first].start <= offset && all.items[first].end > offset;
}

uint64_t known_matches_end_across(struct known_matches all, uint64_t offset) {
    const size_t first = first_touching_from(all, offset - 1);
    const bool starts_before = first < all.count && all.items[first].start < offset;
    return starts_before ? MAX(all.items[first].end, offset) : offset;
}
