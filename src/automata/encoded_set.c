#include "automata/encoded_set.h"

// Each stray sends its line to the automaton, which is affordable at one in this many bytes.
#define BYTES_PER_STRAY 4000.0

// The characters of a set whose encodings have one length.
struct length_group {
    struct byte_set bytes[UTF8_MAX_LENGTH];
    uint64_t characters; // how many
};

// Adds codes whose encodings all have the same length.
static void add_codes(struct length_group *group, uint32_t first, uint32_t last) {
    uint8_t bytes[UTF8_MAX_LENGTH];
    const uint32_t length = utf8_encode(first, bytes);
    group->characters += last - first + 1;
    for (uint32_t i = 0; i < length; i++) {
        const uint32_t shift = 6 * (length - 1 - i);
        const uint32_t steps = MIN((last >> shift) - (first >> shift), 63);
        for (uint32_t step = 0; step <= steps; step++) {
            bits_set(group->bytes[i].words,
                     i == 0 ? bytes[0] + step : 0x80 | ((bytes[i] + step) & 0x3F));
        }
    }
}

static void add_bytes(struct length_group *group, uint32_t first, uint32_t end, int terminator) {
    for (uint32_t code = first; code < end; code++) {
        if ((int)code != terminator) {
            bits_set(group->bytes[0].words, code & 0xFF);
            group->characters++;
        }
    }
}

// Returns whether the set has an invalid byte, which counts as a character of length one.
static bool split_by_length(struct u32_view set, enum encoding encoding, int terminator,
                            struct length_group groups[UTF8_MAX_LENGTH]) {
    static const uint32_t limits[] = {0x80, 0x800, 0x10000, UTF8_INVALID};
    const uint32_t single_byte_limit = encoding == ENCODING_BYTES ? 256 : 0x80;
    for (size_t i = 0; i < set.count; i += 2) {
        const uint32_t first = set.items[i];
        const uint32_t end = set.items[i + 1];
        add_bytes(&groups[0], first, MIN(end, single_byte_limit), terminator);
        add_bytes(&groups[0], MAX(first, UTF8_INVALID + 0x80), end, terminator);
        for (size_t k = 1; k < UTF8_MAX_LENGTH && encoding != ENCODING_BYTES; k++) {
            if (MAX(first, limits[k - 1]) < MIN(end, limits[k])) {
                add_codes(&groups[k], MAX(first, limits[k - 1]), MIN(end, limits[k]) - 1);
            }
        }
    }
    return set.count > 0 && set.items[set.count - 1] > UTF8_INVALID;
}

static double group_frequency(const struct length_group *group, uint32_t length,
                              const struct frequencies *frequencies) {
    static const struct byte_set continuations = {{0, 0, UINT64_MAX, 0}};
    double frequency = frequency_of(frequencies, &group->bytes[0]);
    for (uint32_t i = 1; i < length && group->characters > 0; i++) {
        frequency *=
            frequency_of(frequencies, &group->bytes[i]) / frequency_of(frequencies, &continuations);
    }
    return frequency;
}

struct encoded_set encoded_set_of(struct u32_view set, enum encoding encoding, int terminator,
                                  const struct frequencies *frequencies) {
    struct length_group groups[UTF8_MAX_LENGTH] = {0};
    const bool has_invalid = split_by_length(set, encoding, terminator, groups);
    double shares[UTF8_MAX_LENGTH];
    double total = 0;
    uint32_t commonest = 0;
    for (uint32_t k = 0; k < UTF8_MAX_LENGTH; k++) {
        shares[k] = group_frequency(&groups[k], k + 1, frequencies);
        total += shares[k];
        // A single byte is never a stray, so that ASCII text has none.
        if (groups[0].characters == 0 && shares[k] > shares[commonest]) {
            commonest = k;
        }
    }
    struct encoded_set encoded = {.frequency = shares[commonest]};
    if ((total - shares[commonest]) * BYTES_PER_STRAY > 1) {
        return encoded;
    }
    encoded.length = commonest + 1;
    uint64_t strings = 1;
    for (uint32_t i = 0; i < encoded.length; i++) {
        encoded.bytes[i] = groups[commonest].bytes[i];
        strings *= byte_set_size(&encoded.bytes[i]);
    }
    encoded.exact = strings == groups[commonest].characters && !has_invalid;
    for (uint32_t k = 1; k < UTF8_MAX_LENGTH; k++) {
        for (size_t i = 0; i < COUNT_OF(encoded.stray_bytes) && k != commonest; i++) {
            byte_set_unite(&encoded.stray_bytes[i], &groups[k].bytes[i]);
        }
    }
    return encoded;
}
