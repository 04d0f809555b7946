// UTF-8, in which a byte that belongs to no valid sequence counts as a character of its own.
#ifndef PDGREP_BASE_UTF8_H
#define PDGREP_BASE_UTF8_H

#include "base/bytes.h"

// One past the last code point. The invalid byte B is the character UTF8_INVALID + B.
#define UTF8_INVALID 0x110000U
// The surrogates are no characters.
#define FIRST_SURROGATE 0xD800U
#define END_OF_SURROGATES 0xE000U
#define UTF8_MAX_LENGTH 4
#define UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define UTF8_REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

struct character {
    uint32_t code;
    uint32_t length; // in bytes
};

// The code points from `first` up to, and without, `end`.
struct code_range {
    uint32_t first;
    uint32_t end;
};

static inline bool utf8_is_continuation(uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

// The length of the sequences that start with this byte; 1 if it can start none.
static inline uint32_t utf8_length(uint8_t lead) {
    if (lead < 0xC2 || lead > 0xF4) {
        return 1;
    }
    return 2U + (lead >= 0xE0) + (lead >= 0xF0); // without branches, for the loops that decode
}

// The code points whose encoding starts with these bytes, of which the first is not ASCII.
struct code_range utf8_completions(struct bytes prefix);

// The first character of a text that is not empty.
static inline struct character utf8_decode(struct bytes text) {
    const uint8_t lead = text.data[0];
    if (lead < 0x80) {
        return (struct character){lead, 1};
    }
    const uint32_t length = utf8_length(lead);
    if (length == 2 && text.size >= 2 && utf8_is_continuation(text.data[1])) {
        return (struct character){(lead & 0x1FU) << 6 | (text.data[1] & 0x3FU), 2};
    }
    if (length <= text.size) {
        const struct code_range range = utf8_completions(bytes_slice(text, 0, length));
        if (range.first < range.end) {
            return (struct character){range.first, length};
        }
    }
    return (struct character){UTF8_INVALID + lead, 1};
}

// The last character of a text that is not empty.
struct character utf8_decode_last(struct bytes text);
// An offset between two characters, at `at` or up to three bytes before it.
size_t utf8_boundary_before(struct bytes text, size_t at);

// The size of the byte-order mark that starts a text, or zero.
static inline size_t utf8_bom_size(struct bytes text) {
    const struct bytes bom = BYTES_LITERAL(UTF8_BYTE_ORDER_MARK);
    return bytes_start_with(text, bom) ? bom.size : 0;
}

// Whether an offset lies after the first byte of a valid sequence, and before its end.
static inline bool utf8_is_inside_character(struct bytes text, size_t at) {
    const size_t start = utf8_boundary_before(text, at);
    return start < at && start + utf8_decode(bytes_from(text, start)).length > at;
}

// Writes the character's bytes, and returns how many there are. An invalid byte encodes as itself.
uint32_t utf8_encode(uint32_t code, uint8_t out[UTF8_MAX_LENGTH]);
// How many bytes at the end of the text are a sequence that more bytes could complete.
size_t utf8_unfinished(struct bytes text);
// How many bytes come before the first that is not valid.
size_t utf8_valid_size(struct bytes text);

// How many code units the text has in UTF-16. An invalid byte counts as one.
size_t utf8_utf16_length(struct bytes text);

static inline bool utf8_is_valid(struct bytes text) {
    return utf8_valid_size(text) == text.size;
}

#endif
