// How the locale turns bytes into characters.
#ifndef PDGREP_BASE_ENCODING_H
#define PDGREP_BASE_ENCODING_H

#include "base/utf8.h"

enum encoding {
    ENCODING_BYTES, // one byte a character: C, Latin-1, KOI8-R
    ENCODING_UTF8,
    ENCODING_OTHER, // multibyte, and known only to libc: EUC-JP, GBK
};

// The encoding of the locale that setlocale has chosen.
enum encoding encoding_of_locale(void);
// The first character of a text that is not empty. Invalid bytes are coded as in utf8.h.
struct character encoding_decode(enum encoding encoding, struct bytes text);
// Writes the bytes of a character of UTF-8 or of a single-byte encoding, and returns them.
static inline struct bytes encoding_encode(enum encoding encoding, uint32_t code,
                                           uint8_t room[UTF8_MAX_LENGTH]) {
    room[0] = (uint8_t)code;
    return (struct bytes){room, encoding == ENCODING_UTF8 ? utf8_encode(code, room) : 1};
}
bool encoding_is_valid(enum encoding encoding, struct bytes text);
// How many columns a character takes on a terminal, or -1 if it cannot be printed.
int encoding_width(enum encoding encoding, uint32_t code);

#endif
