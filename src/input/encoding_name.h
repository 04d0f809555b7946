// The names that people give encodings, turned into ones that iconv knows.
//
// Python, the web and Windows each have their own: latin-1, utf_16_le, windows1252, x-sjis.
#ifndef PDGREP_INPUT_ENCODING_NAME_H
#define PDGREP_INPUT_ENCODING_NAME_H

#include "base/bytes.h"

// Replaces `name` by iconv's name for the encoding. A spelling that iconv knows is kept as it is.
// Returns false if there is no such encoding.
bool encoding_name_find(const char *spelling, struct buffer *name);

// "UTF-16BE" for a spelling of UTF-16LE, and the reverse. NULL for any other encoding.
const char *utf16_other_order(const char *spelling);

#endif
