#include "base/utf8.h"

#include "base/bits.h"

struct code_range utf8_completions(struct bytes prefix) {
    static const uint32_t first_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const struct code_range none = {0, 0};
    const uint32_t length = utf8_length(prefix.data[0]);
    if (length == 1 || prefix.size > length) {
        return none;
    }
    uint32_t code = prefix.data[0] & (0x7FU >> length);
    for (size_t i = 1; i < prefix.size; i++) {
        if (!utf8_is_continuation(prefix.data[i])) {
            return none;
        }
        code = code << 6 | (prefix.data[i] & 0x3FU);
    }
    const size_t open_bits = 6 * (length - prefix.size);
    const uint32_t limit = prefix.data[0] == 0xED ? FIRST_SURROGATE : UTF8_INVALID;
    const struct code_range range = {MAX(code << open_bits, first_of_length[length]),
                                     MIN((code + 1) << open_bits, limit)};
    return range.first < range.end ? range : none;
}

// The last few bytes, from the nearest one that could start a character.
static struct bytes last_sequence(struct bytes text) {
    size_t length = 1;
    while (length < MIN(text.size, UTF8_MAX_LENGTH) &&
           utf8_is_continuation(text.data[text.size - length])) {
        length++;
    }
    return bytes_from(text, text.size - length);
}

struct character utf8_decode_last(struct bytes text) {
    const struct bytes last = last_sequence(text);
    const struct character character = utf8_decode(last);
    if (character.length == last.size) {
        return character;
    }
    return (struct character){UTF8_INVALID + text.data[text.size - 1], 1};
}

uint32_t utf8_encode(uint32_t code, uint8_t out[UTF8_MAX_LENGTH]) {
    if (code < 0x80 || code >= UTF8_INVALID) {
        out[0] = (uint8_t)code;
        return 1;
    }
    // Without branches, for the loops that encode.
    const uint32_t length = 2U + (code >= 0x800) + (code >= 0x10000);
    for (uint32_t i = length - 1; i > 0; i--) {
        out[i] = (uint8_t)(0x80 | (code & 0x3F));
        code >>= 6;
    }
    out[0] = (uint8_t)(0xFF00U >> length | code);
    return length;
}

size_t utf8_unfinished(struct bytes text) {
    if (text.size == 0) {
        return 0;
    }
    const struct bytes last = last_sequence(text);
    if (last.size >= utf8_length(last.data[0])) {
        return 0;
    }
    const struct code_range range = utf8_completions(last);
    return range.first < range.end ? last.size : 0;
}

static inline bool has_ascii_word_at(struct bytes text, size_t at) {
    return text.size - at >= WORD_BYTES && !(load_word(text.data + at) & IN_EVERY_BYTE(0x80));
}

size_t utf8_valid_size(struct bytes text) {
    size_t at = 0;
    while (at < text.size) {
        if (has_ascii_word_at(text, at)) {
            at += WORD_BYTES;
            continue;
        }
        const struct character character = utf8_decode(bytes_from(text, at));
        if (character.code >= UTF8_INVALID) {
            break;
        }
        at += character.length;
    }
    return at;
}

size_t utf8_boundary_before(struct bytes text, size_t at) {
    for (size_t back = 0; back < UTF8_MAX_LENGTH && back <= at && at < text.size; back++) {
        if (!utf8_is_continuation(text.data[at - back])) {
            return at - back;
        }
    }
    return at; // no character has so many continuation bytes
}

size_t utf8_utf16_length(struct bytes text) {
    size_t length = 0;
    for (size_t at = 0; at < text.size;) {
        if (has_ascii_word_at(text, at)) {
            at += WORD_BYTES;
            length += WORD_BYTES;
        } else {
            const struct character next = utf8_decode(bytes_from(text, at));
            at += next.length;
            length += next.length == UTF8_MAX_LENGTH ? 2 : 1;
        }
    }
    return length;
}
