// The layouts are those of PKWARE's APPNOTE.TXT.
#include "input/archive/zip_list.h"

#include "input/signature.h"

#include <stdlib.h>

// The record that ends the list may be followed by a comment.
#define END_RECORD_SIZE 22
#define LIST_SIZE_FIELD 12
#define LIST_OFFSET_FIELD 16
#define LONGEST_COMMENT 0xFFFF
// In the form for large archives, a locator comes before it, with the offset of another record.
#define LOCATOR_SIZE 20
#define LOCATOR_OFFSET_FIELD 8

// Up to `size` bytes from an offset, for the caller to free.
static struct buffer read_at(struct archive_input *input, uint64_t offset, size_t size) {
    struct buffer bytes = {0};
    input->position = MIN(offset, input->size);
    for (size_t got = 1; got > 0 && bytes.count < size;) {
        const struct bytes more = archive_input_read(input);
        got = MIN(more.size, size - bytes.count);
        buffer_add(&bytes, bytes_slice(more, 0, got));
    }
    return bytes;
}

static bool has_signature_at(struct bytes text, size_t at, const char *signature) {
    return bytes_start_with(bytes_from(text, at), bytes_of(signature));
}

static bool locator_is_right(struct archive_input *input, const uint8_t *locator) {
    const uint8_t *field = locator + LOCATOR_OFFSET_FIELD;
    const uint64_t offset = little_endian_u32(field) | (uint64_t)little_endian_u32(field + 4) << 32;
    const struct buffer record = read_at(input, offset, 4);
    const bool is_right = has_signature_at(buffer_bytes(&record), 0, "PK\x06\x06");
    free(record.items);
    return is_right;
}

// `tail` is the input from `tail_offset` on, and has the record at `at`.
static bool end_record_is_right(struct archive_input *input, struct bytes tail,
                                uint64_t tail_offset, size_t at) {
    if (at >= LOCATOR_SIZE && has_signature_at(tail, at - LOCATOR_SIZE, "PK\x06\x07")) {
        return locator_is_right(input, tail.data + at - LOCATOR_SIZE);
    }
    const uint64_t list_size = little_endian_u32(tail.data + at + LIST_SIZE_FIELD);
    const uint64_t list_offset = little_endian_u32(tail.data + at + LIST_OFFSET_FIELD);
    return list_offset + list_size == tail_offset + at;
}

bool zip_ends_with_own_list(struct archive_input *input) {
    const size_t most = LOCATOR_SIZE + END_RECORD_SIZE + LONGEST_COMMENT;
    const uint64_t tail_offset = input->size - MIN(input->size, most);
    const struct buffer kept = read_at(input, tail_offset, most);
    const struct bytes tail = buffer_bytes(&kept);
    bool is_own = false;
    for (size_t end = tail.size; end >= END_RECORD_SIZE; end--) {
        if (has_signature_at(tail, end - END_RECORD_SIZE, "PK\x05\x06")) {
            is_own = end_record_is_right(input, tail, tail_offset, end - END_RECORD_SIZE);
            break;
        }
    }
    free(kept.items);
    return is_own;
}
