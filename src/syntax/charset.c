#include "syntax/charset.h"

#include <stdlib.h>

void charset_add(struct u32_list *set, uint32_t code) {
    charset_add_range(set, code, code);
}

void charset_add_range(struct u32_list *set, uint32_t first, uint32_t last) {
    if (first <= last) {
        u32_push(set, first);
        u32_push(set, last + 1);
    }
}

static bool is_sorted(const struct u32_list *set) {
    for (size_t i = 2; i < set->count; i += 2) {
        if (set->items[i] < set->items[i - 2]) {
            return false;
        }
    }
    return true;
}

void charset_tidy(struct u32_list *set) {
    if (!is_sorted(set)) {
        qsort(set->items, set->count / 2, 2 * sizeof *set->items, u32_compare);
    }
    uint32_t *bounds = set->items;
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i += 2) {
        if (kept > 0 && bounds[i] <= bounds[kept - 1]) {
            bounds[kept - 1] = MAX(bounds[kept - 1], bounds[i + 1]);
        } else {
            bounds[kept++] = bounds[i];
            bounds[kept++] = bounds[i + 1];
        }
    }
    set->count = kept;
}

void charset_invert(struct u32_list *set, enum encoding encoding) {
    const uint32_t limit = encoding == ENCODING_BYTES ? 256 : UTF8_INVALID;
    charset_add_range(set, limit, UINT32_MAX - 1);
    charset_tidy(set);
    struct u32_list gaps = {0};
    uint32_t first = 0;
    for (size_t i = 0; i < set->count; i += 2) {
        if (first < set->items[i]) {
            charset_add_range(&gaps, first, set->items[i] - 1);
        }
        first = set->items[i + 1];
    }
    free(set->items);
    *set = gaps;
}

bool charset_has(struct u32_view set, uint32_t code) {
    return bounds_have(set, code);
}

bool charset_covers(struct u32_view set, struct code_range range) {
    const size_t next = u32_lower_bound(set, range.first + 1);
    return range.first >= range.end || (next % 2 == 1 && set.items[next] >= range.end);
}

bool charset_meets(struct u32_view set, struct code_range range) {
    const size_t next = u32_lower_bound(set, range.first + 1);
    return range.first < range.end &&
           (next % 2 == 1 || (next < set.count && set.items[next] < range.end));
}
