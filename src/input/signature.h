// What the first bytes of a file say about the rest.
#ifndef PDGREP_INPUT_SIGNATURE_H
#define PDGREP_INPUT_SIGNATURE_H

#include "base/bytes.h"

enum compression {
    COMPRESSION_NONE,
    COMPRESSION_GZIP,
    COMPRESSION_ZSTD,
    COMPRESSION_XZ,
    COMPRESSION_LZMA,
    COMPRESSION_BZIP2,
    COMPRESSION_LZ4,
    COMPRESSION_LEGACY_LZ4,
    COMPRESSION_LZW,
    COMPRESSION_OTHER, // a compression that no build reads
};

// The archives that can be unpacked.
enum archive_format {
    ARCHIVE_NONE,
    ARCHIVE_TAR,
    ARCHIVE_ZIP,
    ARCHIVE_7Z,
};

enum answer {
    ANSWER_NO,
    ANSWER_YES,
    ANSWER_OPEN, // more bytes are needed to tell
};

struct signature {
    struct bytes start; // a question mark stands for any byte
    const char *name;   // of the format, or of the encoding as iconv knows it
    enum compression compression;
    // A further test of a head that agrees with the start as far as both go; or NULL.
    enum answer (*confirm)(struct bytes head);
};

// The compressed format that the head starts with, or NULL.
const struct signature *compression_signature(struct bytes head);
// The archive format that the head starts with, or NULL. Tar does not count, for its files can be
// searched as they are.
const struct signature *archive_signature(struct bytes head);
enum archive_format archive_format_of(struct bytes head);
const char *name_of_archive_format(enum archive_format format);
// Whether more bytes could make the head that of a tar archive.
bool tar_signature_is_open(struct bytes head);
// Whether the name ends as those of archives do. That matters only for a file that cannot be read.
bool is_named_like_archive(const char *name);
// The byte-order mark that the head starts with, or NULL.
const struct signature *byte_order_mark(struct bytes head);
// Whether the head starts with a frame that zstd and lz4 both pass over: four bytes of signature,
// four that give a size, and that many more.
bool starts_skippable_frame(struct bytes head);
// Whether more bytes could change which compression, archive or BOM the head starts with.
bool signature_is_open(struct bytes head);
// Whether the whole text is the start of a signature of the compression. One byte is too little.
bool signature_is_cut_short(struct bytes text, enum compression compression);

// Like compression_signature, but also for brotli, which is known only by the end of a file's name
// and by not being text. The path may be NULL.
const struct signature *compression_of_file(struct bytes head, const char *path);

static inline uint16_t little_endian_u16(const uint8_t bytes[2]) {
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t little_endian_u32(const uint8_t bytes[4]) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

// "UTF-16LE" or "UTF-16BE" if the text looks like that, and otherwise NULL. Only good for a hint.
const char *guess_utf16(struct bytes head);

#endif
