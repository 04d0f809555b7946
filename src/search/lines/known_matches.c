#include "search/lines/known_matches.h"

struct known_matches known_matches_touching(struct known_matches all, uint64_t start,
                                            uint64_t end) {
    size_t first = 0;
    for (size_t limit = all.count; first < limit;) {
        const size_t middle = first + (limit - first) / 2;
        if (touched_end(&all.items[middle]) <= start) {
            first = middle + 1;
        } else {
            limit = middle;
        }
    }
    size_t last = first;
    while (last < all.count && all.items[last].start < end) {
        last++;
    }
    return (struct known_matches){last > first ? all.items + first : NULL, last - first};
}

uint64_t known_matches_end_across(struct known_matches all, uint64_t offset) {
    const struct known_matches before = known_matches_touching(all, offset - 1, offset);
    return before.count > 0 ? MAX(before.items[0].end, offset) : offset;
}
