#include "kernel/probes.h"

struct masked_byte masked_byte_of(const struct byte_set *set) {
    uint8_t any_set = 0;
    uint8_t all_set = 0xFF;
    for (size_t i = 0; i < COUNT_OF(set->words); i++) {
        for (uint64_t word = set->words[i]; word;) {
            const uint8_t byte = (uint8_t)(64 * i + bits_pop(&word));
            any_set |= byte;
            all_set &= byte;
        }
    }
    const uint8_t free_bits = any_set ^ all_set;
    return (struct masked_byte){.mask = (uint8_t)~free_bits,
                                .value = any_set & all_set,
                                .is_exact = byte_set_size(set) == 1U << bits_count(free_bits)};
}

// Fills in the probe's coarser tests. Returns whether comparing with `value` passes just the bytes
// that `buckets` does.
static bool coarsen(struct probe *probe) {
    struct byte_set passing = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        const uint8_t buckets = probe->buckets[byte];
        probe->by_low_seven[byte & 0x7F] |= buckets;
        probe->by_low_four[byte & 0xF] |= buckets;
        probe->by_high_four[byte >> 4] |= buckets;
        if (buckets) {
            bits_set(passing.words, byte);
        }
    }
    const struct masked_byte masked = masked_byte_of(&passing);
    probe->ignored_bits = (uint8_t)~masked.mask;
    probe->value = masked.value | probe->ignored_bits;
    return masked.is_exact;
}

// Fills in `listed`. Returns whether that has all the bytes that pass, which must be ASCII.
static bool list_bytes(struct probe *probe) {
    bool has_all = true;
    memset(probe->listed, 0xFF, sizeof probe->listed);
    for (unsigned byte = 0; byte < 256; byte++) {
        if (probe->buckets[byte]) {
            has_all &=
                byte < 0x80 && probe->buckets[byte] == 1 && probe->listed[byte & 0xF] == 0xFF;
            probe->listed[byte & 0xF] = (uint8_t)byte;
        }
    }
    return has_all;
}

void probes_finish(struct probes *probes) {
    probes->comparable = true;
    probes->are_listed = true;
    probes->ascii_fails = true;
    for (size_t byte = 0; byte < 0x80; byte++) {
        probes->ascii_fails &= !probes->each[0].buckets[byte];
    }
    for (size_t i = 0; i < probes->count; i++) {
        struct probe *probe = &probes->each[i];
        probes->reach = MAX(probes->reach, probe->offset + 1);
        probes->comparable &= coarsen(probe);
        probes->are_listed &= list_bytes(probe);
        for (size_t byte = 0; byte < 256; byte++) {
            probes->comparable &= probe->buckets[byte] <= 1;
        }
    }
}

void probes_init_for_byte(struct probes *probes, uint8_t byte) {
    *probes = (struct probes){.count = 1};
    probes->each[0].buckets[byte] = 1;
    probes_finish(probes);
}
