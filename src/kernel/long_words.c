#include "kernel/long_words.h"

// Each row of the ASCII table has a bucket of its own, so that tests of half a byte are exact.
void long_words_init_probe(struct probes *probe) {
    *probe = (struct probes){.count = 1};
    for (uint8_t byte = 0; byte < 0x80; byte++) {
        probe->each[0].buckets[byte] =
            is_ascii_alphanumeric(byte) ? 0 : (uint8_t)(1U << (byte >> 4));
    }
    probes_finish(probe);
}

// The bits of `breaks` are the positions that are in no run. First a position becomes a break if
// one follows within the width, which leaves the starts of long runs. Those then spread to the
// right.
void long_words_clear(uint64_t *bitmap, uint64_t *scratch, const struct scans *scans,
                      const struct probes *probe, struct bytes text, size_t longest) {
    uint64_t *breaks = scratch;
    const size_t end = BITMAP_LEAD + text.size;
    const size_t last = end / 64;
    gram_bitmap_fill(breaks, scans, probe, text);
    breaks[0] = UINT64_MAX;
    breaks[last] |= UINT64_MAX << end % 64;
    for (size_t width = 1; width <= longest; width *= 2) {
        for (size_t i = 0; i < last; i++) {
            breaks[i] |= breaks[i] >> width | breaks[i + 1] << (64 - width);
        }
        breaks[last] |= breaks[last] >> width | UINT64_MAX << (64 - width);
    }
    for (size_t width = 1; width <= longest; width *= 2) {
        for (size_t i = last; i > 0; i--) {
            breaks[i] &= breaks[i] << width | breaks[i - 1] >> (64 - width);
        }
    }
    for (size_t i = 0; i <= last; i++) {
        bitmap[i] &= breaks[i];
    }
}
