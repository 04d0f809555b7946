#include "input/signature.h"

#include "base/utf8.h"

// How many bytes tell text from compressed data. So many random bytes lack an odd control character
// only once in 10^11 times.
#define TEXT_TEST_SIZE 256

static enum answer answer_of(bool is_yes) {
    return is_yes ? ANSWER_YES : ANSWER_NO;
}

static enum answer confirm_skippable_frame(struct bytes head) {
    return head.size < 1 ? ANSWER_OPEN : answer_of((head.data[0] & 0xF0) == 0x50);
}

static enum answer confirm_bzip2_block_size(struct bytes head) {
    return head.size < 4 ? ANSWER_OPEN : answer_of(head.data[3] >= '1' && head.data[3] <= '9');
}

static enum answer confirm_legacy_zstd(struct bytes head) {
    return head.size < 1 ? ANSWER_OPEN : answer_of(head.data[0] >= 0x22 && head.data[0] <= 0x27);
}

// The lzma format has no signature. Its usual settings are followed by the size of the dictionary,
// which is two or three times a power of two, and by that of the text, which is unknown or below
// 2^40.
static enum answer confirm_lzma(struct bytes head) {
    if (head.size < 13) {
        return ANSWER_OPEN;
    }
    const uint32_t dictionary = little_endian_u32(head.data + 1);
    const uint32_t power = dictionary % 3 == 0 ? dictionary / 3 : dictionary;
    const uint32_t high_size = little_endian_u32(head.data + 9);
    const bool is_dictionary = power > 0 && (power & (power - 1)) == 0;
    return answer_of(is_dictionary && (high_size < 0x100 || high_size == UINT32_MAX));
}

// A control character other than those that format text: BEL to CR, and ESC.
static bool is_odd_control(uint8_t byte) {
    return byte < '\a' || (byte > '\r' && byte < ' ' && byte != 0x1B);
}

// Confirms a signature that text could start with. A clean first line means no, so that a live
// stream is not held back. A yes takes both an odd control character and bytes that are not UTF-8.
static enum answer confirm_not_text(struct bytes head) {
    const struct bytes sample = bytes_slice(head, 0, MIN(head.size, TEXT_TEST_SIZE));
    bool has_control = false;
    bool has_invalid = false;
    for (size_t at = 0; at < sample.size;) {
        const struct bytes rest = bytes_from(sample, at);
        if (utf8_unfinished(rest) == rest.size) {
            break;
        }
        const bool ends_line = rest.data[0] == '\n' || rest.data[0] == '\0';
        if (ends_line && !has_control && !has_invalid) {
            return ANSWER_NO;
        }
        const struct character character = utf8_decode(rest);
        has_control |= is_odd_control(rest.data[0]);
        has_invalid |= character.code >= UTF8_INVALID;
        if (has_control && has_invalid) {
            return ANSWER_YES;
        }
        at += character.length;
    }
    return sample.size < TEXT_TEST_SIZE ? ANSWER_OPEN : ANSWER_NO;
}

// In a zlib header, the second byte makes the first two a multiple of 31. One of its bits asks for
// a dictionary.
static enum answer confirm_zlib_header(struct bytes head, bool has_dictionary) {
    if (head.size < 2) {
        return ANSWER_OPEN;
    }
    const unsigned header = (unsigned)head.data[0] << 8 | head.data[1];
    const bool asks_for_dictionary = header & 0x20;
    // zlib never writes "x ", and many texts start so.
    if (header % 31 != 0 || asks_for_dictionary != has_dictionary || head.data[1] == ' ') {
        return ANSWER_NO;
    }
    return confirm_not_text(head);
}

static enum answer confirm_zlib(struct bytes head) {
    return confirm_zlib_header(head, false);
}

static enum answer confirm_zlib_with_dictionary(struct bytes head) {
    return confirm_zlib_header(head, true);
}

static const struct signature compressions[] = {
    {BYTES_LITERAL("\x1F\x8B"), "gzip", COMPRESSION_GZIP, NULL},
    {BYTES_LITERAL("\x28\xB5\x2F\xFD"), "zstd", COMPRESSION_ZSTD, NULL},
    {BYTES_LITERAL("?\x2A\x4D\x18"), "zstd", COMPRESSION_ZSTD, confirm_skippable_frame},
    {BYTES_LITERAL("\xFD\x37zXZ\0"), "xz", COMPRESSION_XZ, NULL},
    // "BZh" could start a text, so the signature includes the next seven bytes.
    {BYTES_LITERAL("BZh?1AY&SY"), "bzip2", COMPRESSION_BZIP2, confirm_bzip2_block_size},
    {BYTES_LITERAL("BZh?\x17rE8P\x90"), "bzip2", COMPRESSION_BZIP2, confirm_bzip2_block_size},
    {BYTES_LITERAL("\x04\x22\x4D\x18"), "lz4", COMPRESSION_LZ4, NULL},
    {BYTES_LITERAL("\x02\x21\x4C\x18"), "lz4", COMPRESSION_LEGACY_LZ4, NULL},
    {BYTES_LITERAL("\x5D\0"), "lzma", COMPRESSION_LZMA, confirm_lzma},
    {BYTES_LITERAL("\x1F\x9D"), "compress (.Z)", COMPRESSION_LZW, NULL},

    {BYTES_LITERAL("mozLz40\0"), "Mozilla's lz4", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("\x1F\x1E"), "pack (.z)", COMPRESSION_OTHER, confirm_not_text},
    {BYTES_LITERAL("\x1F\xA0"), "LZH", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("LZIP\x01"), "lzip", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("LZIP\0"), "lzip", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("\x89LZO\0\r\n\x1A\n"), "lzop", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("\xFF\x06\0\0sNaPpY"), "snappy", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("\x82SNAPPY\0"), "snappy", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("\xFF\x06\0\0S2sTwO"), "S2", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("x"), "zlib", COMPRESSION_OTHER, confirm_zlib},
    {BYTES_LITERAL("x"), "zlib and a preset dictionary", COMPRESSION_OTHER,
     confirm_zlib_with_dictionary},
    {BYTES_LITERAL("?\xB5\x2F\xFD"), "legacy zstd", COMPRESSION_OTHER, confirm_legacy_zstd},
    {BYTES_LITERAL("\xFD\x2F\xB5\x1E"), "legacy zstd", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("BZ3v1\0"), "bzip3", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("LRZI\0"), "lrzip", COMPRESSION_OTHER, NULL},
    {BYTES_LITERAL("bvx2"), "LZFSE", COMPRESSION_OTHER, confirm_not_text},
    {BYTES_LITERAL("bvxn"), "LZFSE", COMPRESSION_OTHER, confirm_not_text},
};

static const struct signature brotli = {.name = "brotli", .compression = COMPRESSION_OTHER};

static const struct signature archives[] = {
    {.start = BYTES_LITERAL("PK\x03\x04"), .name = "zip"},
    {.start = BYTES_LITERAL("PK\x07\x08"), .name = "zip"},
    {.start = BYTES_LITERAL("7z\xBC\xAF\x27\x1C"), .name = "7z"},
    {.start = BYTES_LITERAL("Rar!\x1A\x07"), .name = "rar"},
    {.start = BYTES_LITERAL("MSCF\0\0\0\0"), .name = "cab"},
    {.start = BYTES_LITERAL("xar!\0\x1C"), .name = "xar"},
    {.start = BYTES_LITERAL("\xED\xAB\xEE\xDB"), .name = "rpm"},
    {.start = BYTES_LITERAL("7kSt\xA0\x31\x83\xD3"), .name = "zpaq"},
};

// Where one BOM starts another, the longer comes first.
static const struct signature boms[] = {
    {.start = BYTES_LITERAL(UTF8_BYTE_ORDER_MARK), .name = "UTF-8"},
    {.start = BYTES_LITERAL("\xFF\xFE\0\0"), .name = "UTF-32LE"},
    {.start = BYTES_LITERAL("\0\0\xFE\xFF"), .name = "UTF-32BE"},
    {.start = BYTES_LITERAL("\xFF\xFE"), .name = "UTF-16LE"},
    {.start = BYTES_LITERAL("\xFE\xFF"), .name = "UTF-16BE"},
};

static enum answer starts_with(struct bytes head, const struct signature *signature) {
    const struct bytes start = signature->start;
    for (size_t i = 0; i < MIN(head.size, start.size); i++) {
        if (head.data[i] != start.data[i] && start.data[i] != '?') {
            return ANSWER_NO;
        }
    }
    const enum answer answer = signature->confirm ? signature->confirm(head) : ANSWER_YES;
    return answer == ANSWER_YES && head.size < start.size ? ANSWER_OPEN : answer;
}

// The first signature of the table that gives the answer, or NULL.
#define FIND(table, head, answer) find(table, COUNT_OF(table), head, answer)

static const struct signature *find(const struct signature *table, size_t count, struct bytes head,
                                    enum answer answer) {
    for (size_t i = 0; i < count; i++) {
        if (starts_with(head, &table[i]) == answer) {
            return &table[i];
        }
    }
    return NULL;
}

const struct signature *compression_signature(struct bytes head) {
    return FIND(compressions, head, ANSWER_YES);
}

const struct signature *archive_signature(struct bytes head) {
    return FIND(archives, head, ANSWER_YES);
}

#define TAR_HEADER_SIZE 512
#define TAR_CHECKSUM_START 148
#define TAR_CHECKSUM_END 156
#define TAR_SIGNATURE_START 257

// The oldest tar has no signature. Its header holds the sum of its own bytes, in octal, and is
// summed with blanks in that place.
static bool has_tar_checksum(struct bytes head) {
    if (head.size < TAR_HEADER_SIZE || !memchr(head.data, '\0', TAR_CHECKSUM_START)) {
        return false;
    }
    unsigned sum = 0;
    unsigned stated = 0;
    for (size_t at = 0; at < TAR_HEADER_SIZE; at++) {
        const uint8_t byte = head.data[at];
        const bool is_in_checksum = at >= TAR_CHECKSUM_START && at < TAR_CHECKSUM_END;
        sum += is_in_checksum ? ' ' : byte;
        if (is_in_checksum && byte >= '0' && byte <= '7') {
            stated = 8 * stated + byte - '0';
        }
    }
    return sum == stated;
}

static bool starts_tar(struct bytes head) {
    const struct bytes rest = bytes_from(head, MIN(head.size, TAR_SIGNATURE_START));
    return bytes_start_with(rest, (struct bytes)BYTES_LITERAL("ustar\0")) ||
           bytes_start_with(rest, (struct bytes)BYTES_LITERAL("ustar  \0")) ||
           has_tar_checksum(head);
}

const char *name_of_archive_format(enum archive_format format) {
    static const char *const names[] = {
        [ARCHIVE_TAR] = "tar", [ARCHIVE_ZIP] = "zip", [ARCHIVE_7Z] = "7z"};
    return names[format];
}

enum archive_format archive_format_of(struct bytes head) {
    // A tar archive starts with the name of a file, which may look like any signature.
    if (starts_tar(head)) {
        return ARCHIVE_TAR;
    }
    const struct signature *signature = archive_signature(head);
    if (signature && strcmp(signature->name, name_of_archive_format(ARCHIVE_ZIP)) == 0) {
        return ARCHIVE_ZIP;
    }
    if (signature && strcmp(signature->name, name_of_archive_format(ARCHIVE_7Z)) == 0) {
        return ARCHIVE_7Z;
    }
    return ARCHIVE_NONE;
}

// A first line without a NUL means no, so that a live stream is not held back.
bool tar_signature_is_open(struct bytes head) {
    return head.size < TAR_HEADER_SIZE && bytes_find(head, 0, '\0') <= bytes_find(head, 0, '\n');
}

bool is_named_like_archive(const char *name) {
    static const char *const endings[] = {".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst",
                                          ".taz", ".tlz", ".zip", ".jar",  ".7z"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (bytes_end_with(bytes_of(name), bytes_of(endings[i]))) {
            return true;
        }
    }
    return strstr(name, ".tar.") != NULL;
}

const struct signature *byte_order_mark(struct bytes head) {
    return FIND(boms, head, ANSWER_YES);
}

bool starts_skippable_frame(struct bytes head) {
    const struct signature *signature = compression_signature(head);
    return signature && signature->confirm == confirm_skippable_frame;
}

bool signature_is_open(struct bytes head) {
    return FIND(compressions, head, ANSWER_OPEN) || FIND(archives, head, ANSWER_OPEN) ||
           FIND(boms, head, ANSWER_OPEN);
}

bool signature_is_cut_short(struct bytes text, enum compression compression) {
    const struct signature *signature = FIND(compressions, text, ANSWER_OPEN);
    return text.size > 1 && signature && signature->compression == compression;
}

// The extension is not enough, because text files have it too: example.com.br.
static bool is_brotli(struct bytes head, const char *path) {
    const char *extension = path ? strrchr(path, '.') : NULL;
    if (!extension || strcmp(extension, ".br") != 0) {
        return false;
    }
    if (byte_order_mark(head) || guess_utf16(head)) {
        return false;
    }
    for (size_t at = 0; at < MIN(head.size, TEXT_TEST_SIZE); at++) {
        if (is_odd_control(head.data[at])) {
            return true;
        }
    }
    return false;
}

const struct signature *compression_of_file(struct bytes head, const char *path) {
    const struct signature *signature = compression_signature(head);
    if (!signature && is_brotli(head, path)) {
        signature = &brotli;
    }
    // Git keeps its objects in zlib streams, and a search of a checkout is not meant for those.
    return signature && path && strstr(path, ".git/objects/") ? NULL : signature;
}

// Whether nearly all units are ASCII text or letters of an alphabet, and a tenth are ASCII.
// `high` is the offset of the high byte in each unit.
static bool looks_like_utf16(struct bytes head, size_t high) {
    const size_t units = MIN(head.size / 2, 512);
    size_t ascii = 0;
    size_t letters = 0;
    for (size_t i = 0; i < units; i++) {
        const unsigned code = (unsigned)head.data[2 * i + high] << 8 | head.data[2 * i + 1 - high];
        if ((code >= ' ' && code < 0x7F) || (code >= '\t' && code <= '\r')) {
            ascii++;
        } else if (code >= 0xA0 && code < 0x700) {
            letters++;
        }
    }
    return ascii >= 2 && 10 * ascii >= units && 10 * (ascii + letters) >= 9 * units;
}

const char *guess_utf16(struct bytes head) {
    if (looks_like_utf16(head, 1)) {
        return "UTF-16LE";
    }
    return looks_like_utf16(head, 0) ? "UTF-16BE" : NULL;
}
