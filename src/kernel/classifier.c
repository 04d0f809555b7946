#include "kernel/classifier.h"

// A bit for each byte of the row that has this value.
static unsigned columns_with(const uint8_t values[256], size_t row, uint8_t value) {
    unsigned columns = 0;
    for (size_t column = 0; column < 16; column++) {
        columns |= (unsigned)(values[16 * row + column] == value) << column;
    }
    return columns;
}

void classifier_init(struct classifier *classifier, const uint8_t values[256]) {
    // "Any other character" would take the most rectangles. Few patterns name the byte 1, so it is
    // likely to be in that class.
    const uint8_t usual = values[1];
    *classifier = (struct classifier){.usual = usual};
    unsigned covered[16] = {0};
    size_t count = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        const uint8_t value = values[byte];
        if (value == usual || covered[byte / 16] >> byte % 16 & 1) {
            continue;
        }
        struct rectangles *group = &classifier->groups[count / RECTANGLES_PER_GROUP];
        const uint8_t bit = (uint8_t)(1U << count % RECTANGLES_PER_GROUP);
        count++;
        const unsigned columns = columns_with(values, byte / 16, value);
        group->by_rectangle[bit] = value ^ usual;
        for (size_t nibble = 0; nibble < 16; nibble++) {
            if (columns >> nibble & 1) {
                group->by_low[nibble] |= bit;
            }
            if (columns_with(values, nibble, value) == columns) {
                group->by_high[nibble] |= bit;
                covered[nibble] |= columns;
            }
        }
    }
    classifier->count = (count + RECTANGLES_PER_GROUP - 1) / RECTANGLES_PER_GROUP;
}
