#include "kernel/row_classifier.h"

void row_classifier_init(struct row_classifier *classifier, const uint8_t values[256]) {
    *classifier = (struct row_classifier){.usual = values[0]};
    for (size_t first = 0; first < 256; first += 16) {
        struct changed_rows *half = &classifier->halves[first / 128];
        struct changed_row *row = &half->rows[half->count];
        uint8_t any = 0;
        for (size_t i = 0; i < 16; i++) {
            const uint8_t before = first % 128 == 0 ? classifier->usual : values[first + i - 16];
            row->first[i] = (uint8_t)(first % 128);
            row->changes[i] = values[first + i] ^ before;
            any |= row->changes[i];
        }
        half->count += any != 0;
    }
}
