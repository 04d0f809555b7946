// POSIX has no call that lists a range's characters, so this file reads the table that glibc's own
// regex reads. Other C libraries order ranges by code.
#include "syntax/collation.h"

#include <langinfo.h>
#include <wchar.h>

#ifdef __GLIBC__

// A three-level table in the locale file. Links are byte offsets from its start, or zero.
struct position_table {
    uint32_t top_shift;
    uint32_t top_count;
    uint32_t middle_shift;
    uint32_t middle_mask;
    uint32_t leaf_mask;
    uint32_t top[];
};

bool collation_is_active(void) {
    // nl_langinfo returns a numeric item in the bytes of its pointer.
    const union {
        const char *string;
        uint32_t number;
    } rules = {.string = nl_langinfo(_NL_COLLATE_NRULES)};
    return rules.number != 0;
}

static const struct position_table *position_table(void) {
    return (const void *)nl_langinfo(_NL_COLLATE_COLLSEQWC);
}

// The leaf of the table that has the positions of this code and its neighbours, or NULL.
static const uint32_t *leaf_of(const struct position_table *table, uint32_t code) {
    const uint32_t *words = &table->top_shift;
    const uint32_t top = code >> table->top_shift;
    if (top >= table->top_count || table->top[top] == 0) {
        return NULL;
    }
    const uint32_t link =
        words[table->top[top] / 4 + (code >> table->middle_shift & table->middle_mask)];
    return link ? words + link / 4 : NULL;
}

uint32_t collation_position(enum encoding encoding, uint32_t code) {
    if (!collation_is_active()) {
        return code;
    }
    const struct position_table *table = position_table();
    const uint32_t wide = encoding == ENCODING_BYTES ? btowc((int)code) : code;
    const uint32_t *leaf = leaf_of(table, wide);
    return leaf ? leaf[wide & table->leaf_mask] : UINT32_MAX;
}

static void add_between_positions(struct u32_list *set, enum encoding encoding, uint32_t low,
                                  uint32_t high) {
    if (encoding == ENCODING_BYTES) {
        for (uint32_t byte = 0; byte < 256; byte++) {
            if (collation_position(encoding, byte) - low <= high - low) {
                charset_add(set, byte);
            }
        }
        return;
    }
    const struct position_table *table = position_table();
    for (uint32_t base = 0; base < UTF8_INVALID; base += table->leaf_mask + 1) {
        const uint32_t *leaf = leaf_of(table, base);
        for (uint32_t i = 0; leaf && i <= table->leaf_mask; i++) {
            if (leaf[i] - low <= high - low) {
                charset_add(set, base + i);
            }
        }
    }
}

void collation_add_range(struct u32_list *set, enum encoding encoding, uint32_t first,
                         uint32_t last) {
    const uint32_t low = collation_position(encoding, first);
    const uint32_t high = collation_position(encoding, last);
    if (!collation_is_active()) {
        charset_add_range(set, first, last);
    } else if (low <= high) {
        add_between_positions(set, encoding, low, high);
    }
}

#else

bool collation_is_active(void) {
    return false;
}

uint32_t collation_position(enum encoding encoding, uint32_t code) {
    (void)encoding;
    return code;
}

void collation_add_range(struct u32_list *set, enum encoding encoding, uint32_t first,
                         uint32_t last) {
    (void)encoding;
    charset_add_range(set, first, last);
}

#endif
