// Case as git knows it: that of ASCII letters, whatever the locale.
#ifndef PDGREP_INPUT_GITIGNORE_ASCII_CASE_H
#define PDGREP_INPUT_GITIGNORE_ASCII_CASE_H

#include "base/bytes.h"

#define ASCII_CASE_BIT 0x20

static inline uint8_t ascii_lower(uint8_t byte) {
    return is_ascii_letter(byte) ? (uint8_t)(byte | ASCII_CASE_BIT) : byte;
}

static inline uint8_t ascii_upper(uint8_t byte) {
    return is_ascii_letter(byte) ? (uint8_t)(byte & ~ASCII_CASE_BIT) : byte;
}

static inline void buffer_make_lower(struct buffer *buffer) {
    for (size_t i = 0; i < buffer->count; i++) {
        buffer->items[i] = ascii_lower(buffer->items[i]);
    }
}

// Whether the text, in lower case, is `lower`.
static inline bool equals_in_any_case(const char *text, const char *lower) {
    size_t at = 0;
    while (lower[at] && ascii_lower((uint8_t)text[at]) == (uint8_t)lower[at]) {
        at++;
    }
    return !lower[at] && !text[at];
}

#endif
