// The search for bzip2's signatures agrees with one that tries each bit, and every section that a
// finder gives lies within its input, ahead of the last one.
#include "fuzz.h"

#include "input/compression/bzip2_signature.h"
#include "input/compression/section_finder.h"

static uint64_t find_signature_bit_by_bit(struct bytes input, uint64_t from) {
    uint64_t last_bits = 0;
    for (uint64_t bit = from; bit < 8 * (uint64_t)input.size; bit++) {
        const unsigned next = input.data[bit / 8] >> (7 - bit % 8) & 1;
        last_bits = (last_bits << 1 | next) & ((UINT64_C(1) << BZIP2_SIGNATURE_BITS) - 1);
        const bool is_whole = bit + 1 - from >= BZIP2_SIGNATURE_BITS;
        if (is_whole && (last_bits == BZIP2_BLOCK_SIGNATURE || last_bits == BZIP2_END_SIGNATURE)) {
            return bit + 1 - BZIP2_SIGNATURE_BITS;
        }
    }
    return NO_BZIP2_SIGNATURE;
}

static void check_signatures(struct bytes input) {
    for (uint64_t from = 0;;) {
        const uint64_t found = bzip2_find_signature(input, from);
        REQUIRE(found == find_signature_bit_by_bit(input, from));
        if (found == NO_BZIP2_SIGNATURE) {
            return;
        }
        from = found + 1;
    }
}

static void check_sections(enum compression compression, struct bytes input,
                           struct section_start from, struct section_limits limits) {
    struct section found;
    while (section_find(compression, input, from, limits, &found) == ANSWER_YES) {
        REQUIRE(from.bit <= found.start.bit && found.start.bit < found.end_bit);
        REQUIRE(found.end_bit <= 8 * (uint64_t)found.input_end && found.input_end <= input.size);
        REQUIRE(found.text_size <= limits.most_text);
        // Less input is never a reason to give up.
        const struct bytes less = bytes_slice(input, 0, found.input_end - 1);
        struct section other;
        REQUIRE(section_find(compression, less, from, limits, &other) != ANSWER_NO);
        from = (struct section_start){found.end_bit, found.start.setting};
    }
}

// A fuzzer seldom finds out how to shift a signature, so the flags do that.
static struct buffer shifted_right(struct bytes text, unsigned shift) {
    struct buffer shifted = {allocate(text.size, 1), text.size, text.size};
    for (size_t at = 0; at < text.size; at++) {
        const unsigned before = at > 0 ? text.data[at - 1] : 0;
        shifted.items[at] = (uint8_t)((before << 8 | text.data[at]) >> shift);
    }
    return shifted;
}

void fuzz(unsigned flags, struct bytes text) {
    const struct section_limits limits = {.least_text = 1 + (flags >> 8 & 15),
                                          .most_text = (size_t)16 << (flags >> 12)};
    const struct section_start from = {.setting = flags >> 3 & 15};
    const struct buffer shifted = shifted_right(text, flags & 7);
    check_signatures(buffer_bytes(&shifted));
    check_sections(COMPRESSION_BZIP2, buffer_bytes(&shifted), from, limits);
    free(shifted.items);
    // The seed has a part in each format, and a bar before each.
    for (size_t at = 0; at < text.size; at = bytes_find(text, at, '|') + 1) {
        check_sections(COMPRESSION_GZIP, bytes_from(text, at), from, limits);
        check_sections(COMPRESSION_ZSTD, bytes_from(text, at), from, limits);
        check_sections(COMPRESSION_XZ, bytes_from(text, at), from, limits);
    }
}
