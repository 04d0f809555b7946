// Probes: tests of single bytes, by which a scan finds the positions where a factor may stand.
#ifndef PDGREP_KERNEL_PROBES_H
#define PDGREP_KERNEL_PROBES_H

#include "base/bits.h"
#include "base/bytes.h"

#define MOST_PROBES 8
#define PROBE_BUCKETS 8

// One test of the byte at a fixed offset from a position. Each bit stands for a bucket of factors,
// and a position is a candidate if some bucket passes every probe.
struct probe {
    uint8_t buckets[256]; // by byte
    // Coarser tests that the vector units can make. Each passes at least what `buckets` does.
    uint8_t by_low_seven[128];
    uint8_t by_low_four[16];
    uint8_t by_high_four[16];
    uint8_t ignored_bits; // (byte | ignored_bits) == value
    uint8_t value;
    uint8_t listed[16]; // the byte that passes, by its low four bits; or 0xFF

    uint32_t offset;
};

struct probes {
    struct probe each[MOST_PROBES];
    size_t count;
    size_t reach;     // one more than the highest offset
    bool ascii_fails; // no ASCII byte passes the first probe, which by_low_seven cannot say
    bool comparable;  // `value` is as good a test as `buckets`, in every probe
    bool are_listed;  // `listed` is as good a test as `buckets`, in every probe
};

// The closest test of the form (byte & mask) == value that passes all bytes of a set.
struct masked_byte {
    uint8_t mask;
    uint8_t value;
    bool is_exact; // it passes no other byte
};

struct masked_byte masked_byte_of(const struct byte_set *set);

// Fills in all other fields, given `count` and each probe's `offset` and `buckets`.
void probes_finish(struct probes *probes);

// Makes one probe, which passes one byte.
void probes_init_for_byte(struct probes *probes, uint8_t byte);

// The buckets that pass at a position that has `reach` bytes after it.
static inline uint8_t probes_test(const struct probes *probes, const uint8_t *position) {
    uint8_t buckets = 0xFF;
    for (size_t i = 0; i < probes->count; i++) {
        buckets &= probes->each[i].buckets[position[probes->each[i].offset]];
    }
    return buckets;
}

#endif
