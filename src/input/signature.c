#include "input/signature.h"

#include "base/utf8.h"

// Where one starts another, the longer comes first.
static const struct signature signatures[] = {
    {BYTES_LITERAL("\x1F\x8B\x08"), "gzip", COMPRESSION_GZIP},
    {BYTES_LITERAL("\x28\xB5\x2F\xFD"), "zstd", COMPRESSION_ZSTD},
    {BYTES_LITERAL("\x50\x2A\x4D\x18"), "zstd", COMPRESSION_ZSTD}, // a skippable frame, from pzstd
    {BYTES_LITERAL("\xFD\x37zXZ\0"), "xz", COMPRESSION_XZ},
    // "BZh" could start a text, so this takes in the block size and the first block's own mark.
    {BYTES_LITERAL("BZh?1AY&SY"), "bzip2", COMPRESSION_BZIP2},
    {BYTES_LITERAL("BZh?\x17rE8P\x90"), "bzip2", COMPRESSION_BZIP2},
    {BYTES_LITERAL(UTF8_BYTE_ORDER_MARK), "UTF-8", COMPRESSION_NONE},
    {BYTES_LITERAL("\xFF\xFE\0\0"), "UTF-32LE", COMPRESSION_NONE},
    {BYTES_LITERAL("\0\0\xFE\xFF"), "UTF-32BE", COMPRESSION_NONE},
    {BYTES_LITERAL("\xFF\xFE"), "UTF-16LE", COMPRESSION_NONE},
    {BYTES_LITERAL("\xFE\xFF"), "UTF-16BE", COMPRESSION_NONE},
};

// Whether they agree as far as both go. A question mark stands for any byte.
static bool agrees(struct bytes head, struct bytes start) {
    for (size_t i = 0; i < MIN(head.size, start.size); i++) {
        if (head.data[i] != start.data[i] && start.data[i] != '?') {
            return false;
        }
    }
    return true;
}

static const struct signature *find(struct bytes head, bool is_compression) {
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        const struct signature *signature = &signatures[i];
        if ((signature->compression != COMPRESSION_NONE) == is_compression &&
            head.size >= signature->start.size && agrees(head, signature->start)) {
            return signature;
        }
    }
    return NULL;
}

const struct signature *compression_signature(struct bytes head) {
    return find(head, true);
}

const struct signature *byte_order_mark(struct bytes head) {
    return find(head, false);
}

bool signature_is_open(struct bytes head) {
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (head.size < signatures[i].start.size && agrees(head, signatures[i].start)) {
            return true;
        }
    }
    return false;
}

// Whether nearly all units are ASCII text or letters of an alphabet, and a tenth are ASCII.
static bool looks_like_utf16(struct bytes head, size_t high) {
    const size_t units = MIN(head.size / 2, 512);
    size_t ascii = 0;
    size_t letters = 0;
    for (size_t i = 0; i < units; i++) {
        const unsigned code = (unsigned)head.data[2 * i + high] << 8 | head.data[2 * i + 1 - high];
        ascii += (code >= ' ' && code < 0x7F) || (code >= '\t' && code <= '\r');
        letters += code >= 0xA0 && code < 0x700;
    }
    return ascii >= 2 && 10 * ascii >= units && 10 * (ascii + letters) >= 9 * units;
}

const char *guess_utf16(struct bytes head) {
    if (looks_like_utf16(head, 1)) {
        return "UTF-16LE";
    }
    return looks_like_utf16(head, 0) ? "UTF-16BE" : NULL;
}
