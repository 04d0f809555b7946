#include "input/compression/bzip2_signature.h"

#include "base/invariant.h"

uint64_t bzip2_bits_at(struct bytes input, uint64_t bit, unsigned count) {
    const uint64_t end = bit + count;
    const size_t end_byte = (size_t)((end + 7) / 8);
    ASSERT(count <= 56 && end_byte <= input.size);
    uint64_t bits = 0;
    for (size_t at = (size_t)(bit / 8); at < end_byte; at++) {
        bits = bits << 8 | input.data[at];
    }
    return bits >> (8 * (uint64_t)end_byte - end) & ((UINT64_C(1) << count) - 1);
}

static bool is_signature_at(struct bytes input, uint64_t bit) {
    if (bit + BZIP2_SIGNATURE_BITS > 8 * (uint64_t)input.size) {
        return false;
    }
    const uint64_t bits = bzip2_bits_at(input, bit, BZIP2_SIGNATURE_BITS);
    return bits == BZIP2_BLOCK_SIGNATURE || bits == BZIP2_END_SIGNATURE;
}

// A signature that starts at any bit of a byte fills the next two bytes. For each value of those,
// the tables have the set of bits at which one could then start.
struct start_bits {
    uint8_t by_next_byte[256];
    uint8_t by_byte_after_next[256];
};

static void add_start_bits(struct start_bits *tables, uint64_t signature) {
    for (unsigned bit = 0; bit < 8; bit++) {
        tables->by_next_byte[signature >> (32 + bit) & 0xFF] |= (uint8_t)(1U << bit);
        tables->by_byte_after_next[signature >> (24 + bit) & 0xFF] |= (uint8_t)(1U << bit);
    }
}

uint64_t bzip2_find_signature(struct bytes input, uint64_t from) {
    struct start_bits tables = {0};
    add_start_bits(&tables, BZIP2_BLOCK_SIGNATURE);
    add_start_bits(&tables, BZIP2_END_SIGNATURE);
    for (size_t at = (size_t)(from / 8); at + 2 < input.size; at++) {
        unsigned starts =
            tables.by_next_byte[input.data[at + 1]] & tables.by_byte_after_next[input.data[at + 2]];
        for (; starts != 0; starts &= starts - 1) {
            const uint64_t bit = 8 * (uint64_t)at + (unsigned)__builtin_ctz(starts);
            if (bit >= from && is_signature_at(input, bit)) {
                return bit;
            }
        }
    }
    return NO_BZIP2_SIGNATURE;
}
