#include "input/signature.h"

#include "base/utf8.h"

static enum answer answer_of(bool is_yes) {
    return is_yes ? ANSWER_YES : ANSWER_NO;
}

static enum answer confirm_skippable_frame(struct bytes head) {
    return head.size < 1 ? ANSWER_OPEN : answer_of((head.data[0] & 0xF0) == 0x50);
}

static enum answer confirm_bzip2_block_size(struct bytes head) {
    return head.size < 4 ? ANSWER_OPEN : answer_of(head.data[3] >= '1' && head.data[3] <= '9');
}

static const struct signature compressions[] = {
    {BYTES_LITERAL("\x1F\x8B"), "gzip", COMPRESSION_GZIP, NULL},
    {BYTES_LITERAL("\x28\xB5\x2F\xFD"), "zstd", COMPRESSION_ZSTD, NULL},
    {BYTES_LITERAL("?\x2A\x4D\x18"), "zstd", COMPRESSION_ZSTD, confirm_skippable_frame},
    {BYTES_LITERAL("\xFD\x37zXZ\0"), "xz", COMPRESSION_XZ, NULL},
    // "BZh" could start a text, so this takes in the block size and the first block's own mark.
    {BYTES_LITERAL("BZh?1AY&SY"), "bzip2", COMPRESSION_BZIP2, confirm_bzip2_block_size},
    {BYTES_LITERAL("BZh?\x17rE8P\x90"), "bzip2", COMPRESSION_BZIP2, confirm_bzip2_block_size},
};

// Where one starts another, the longer comes first.
static const struct signature marks[] = {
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

const struct signature *byte_order_mark(struct bytes head) {
    return FIND(marks, head, ANSWER_YES);
}

bool starts_skippable_frame(struct bytes head) {
    const struct signature *signature = compression_signature(head);
    return signature && signature->confirm == confirm_skippable_frame;
}

bool signature_is_open(struct bytes head) {
    return FIND(compressions, head, ANSWER_OPEN) || FIND(marks, head, ANSWER_OPEN);
}

bool signature_is_cut_short(struct bytes text, enum compression compression) {
    const struct signature *signature = FIND(compressions, text, ANSWER_OPEN);
    return text.size > 1 && signature && signature->compression == compression;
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
