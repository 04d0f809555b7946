// What the first bytes of a file say about the rest.
#ifndef PDGREP_INPUT_SIGNATURE_H
#define PDGREP_INPUT_SIGNATURE_H

#include "base/bytes.h"

enum compression {
    COMPRESSION_NONE,
    COMPRESSION_GZIP,
    COMPRESSION_ZSTD,
    COMPRESSION_XZ,
    COMPRESSION_BZIP2,
};

struct signature {
    struct bytes start;
    const char *name; // of the compression, or of the encoding as iconv knows it
    enum compression compression;
};

// These return NULL if the text starts with none.
const struct signature *compression_signature(struct bytes head);
const struct signature *byte_order_mark(struct bytes head);
// Whether more bytes could change what those two say.
bool signature_is_open(struct bytes head);

// "UTF-16LE" or "UTF-16BE" if the text looks like that, and otherwise NULL. Only good for a hint.
const char *guess_utf16(struct bytes head);

#endif
