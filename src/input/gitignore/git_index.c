// The file is a header, an item for each path, some extensions, and a checksum. An item is the
// file's status, its hash, 16 bits of flags, maybe 16 more, and the path. Numbers are big-endian.
#include "input/gitignore/git_index.h"

#include <stdlib.h>

#define STATUS_SIZE 40
#define HAS_MORE_FLAGS 0x4000U
// These flags hold the path's size, or are all set for a longer path.
#define PATH_SIZE_FLAGS 0xFFFU
#define ITEM_ALIGNMENT 8
#define BITS_PER_WORD 64

#define DAMAGED "the git index is damaged"

// Once it has run out of bytes it is damaged, and gives only zeros and empty texts.
struct cursor {
    struct bytes rest;
    bool is_damaged;
};

struct index_parser {
    struct cursor cursor;
    struct git_index *index;
    uint64_t version;
    size_t hash_size;
    size_t previous_start; // of the last path in index->paths
    size_t previous_size;
};

static struct bytes take_bytes(struct cursor *cursor, uint64_t size) {
    cursor->is_damaged |= size > cursor->rest.size;
    const struct bytes taken = bytes_slice(cursor->rest, 0, cursor->is_damaged ? 0 : (size_t)size);
    cursor->rest = bytes_from(cursor->rest, taken.size);
    return taken;
}

static uint64_t take_number(struct cursor *cursor, size_t size) {
    const struct bytes digits = take_bytes(cursor, size);
    uint64_t number = 0;
    for (size_t i = 0; i < digits.size; i++) {
        number = number << 8 | digits.data[i];
    }
    return number;
}

// Each byte has seven bits of the number. Its top bit says that more follow, and adds one.
static uint64_t take_varying_number(struct cursor *cursor) {
    uint64_t byte = take_number(cursor, 1);
    uint64_t number = byte & 0x7F;
    while (byte & 0x80) {
        cursor->is_damaged |= number > UINT32_MAX;
        byte = take_number(cursor, 1);
        number = (number + 1) << 7 | (byte & 0x7F);
    }
    return number;
}

static bool is_all_zeros(struct bytes text) {
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] != 0) {
            return false;
        }
    }
    return true;
}

// Adds a path that is `kept` bytes of the previous one and then `end`. Returns whether it is in
// order.
static bool add_path(struct index_parser *parser, size_t kept, struct bytes end) {
    struct buffer *paths = &parser->index->paths;
    VECTOR_RESERVE(paths, kept + end.size + 1);
    const char *previous = (const char *)paths->items + parser->previous_start;
    char *path = (char *)paths->items + paths->count;
    memcpy(path, previous, kept);
    memcpy(path + kept, end.data, end.size);
    path[kept + end.size] = '\0';
    parser->previous_start = paths->count;
    parser->previous_size = kept + end.size;
    paths->count += parser->previous_size + 1;
    parser->index->count++;
    return strcmp(previous, path) <= 0;
}

// Returns false if the item is damaged.
static bool take_item(struct index_parser *parser) {
    struct cursor *cursor = &parser->cursor;
    const size_t size_before = cursor->rest.size;
    take_bytes(cursor, STATUS_SIZE + parser->hash_size);
    const uint64_t flags = take_number(cursor, 2);
    if (flags & HAS_MORE_FLAGS) {
        take_bytes(cursor, 2);
    }
    // Version 4 gives a path as a change to the end of the previous one, and has no padding.
    const bool is_packed = parser->version == 4;
    const uint64_t dropped = is_packed ? take_varying_number(cursor) : parser->previous_size;
    const struct bytes end = take_bytes(cursor, bytes_find(cursor->rest, 0, '\0'));
    const size_t item_size = size_before - cursor->rest.size;
    const struct bytes nuls =
        take_bytes(cursor, is_packed ? 1 : ITEM_ALIGNMENT - item_size % ITEM_ALIGNMENT);
    if (cursor->is_damaged || dropped > parser->previous_size || !is_all_zeros(nuls)) {
        return false;
    }
    const size_t kept = parser->previous_size - (size_t)dropped;
    if ((flags & PATH_SIZE_FLAGS) != MIN(kept + end.size, PATH_SIZE_FLAGS)) {
        return false;
    }
    return add_path(parser, kept, end);
}

// Returns NULL, or what is wrong with the extension.
static const char *take_extension(struct index_parser *parser) {
    struct cursor *cursor = &parser->cursor;
    const struct bytes name = take_bytes(cursor, 4);
    struct cursor contents = {.rest = take_bytes(cursor, take_number(cursor, 4))};
    if (cursor->is_damaged) {
        return DAMAGED;
    }
    if (bytes_equal(name, bytes_of("link"))) {
        const struct bytes hash = take_bytes(&contents, parser->hash_size);
        if (!is_all_zeros(hash)) {
            parser->index->shared_hash = hash;
            parser->index->deletions = contents.rest;
        }
        return contents.is_damaged ? DAMAGED : NULL;
    }
    if (bytes_equal(name, bytes_of("sdir"))) {
        parser->index->is_sparse = true;
        return NULL;
    }
    const bool is_optional = name.data[0] >= 'A' && name.data[0] <= 'Z';
    return is_optional ? NULL : "the git index needs an unknown extension";
}

const char *git_index_parse(struct git_index *index, struct bytes file, size_t hash_size) {
    *index = (struct git_index){0};
    struct index_parser parser = {
        .cursor = {.rest = bytes_slice(file, 0, file.size - MIN(hash_size, file.size))},
        .index = index,
        .hash_size = hash_size};
    const struct bytes signature = take_bytes(&parser.cursor, 4);
    parser.version = take_number(&parser.cursor, 4);
    const uint64_t count = take_number(&parser.cursor, 4);
    if (parser.cursor.is_damaged || !bytes_equal(signature, bytes_of("DIRC"))) {
        return DAMAGED;
    }
    if (parser.version < 2 || parser.version > 4) {
        return "the git index has an unknown version";
    }
    while (index->count < count) {
        if (!take_item(&parser)) {
            return DAMAGED;
        }
    }
    const char *reason = NULL;
    while (!reason && parser.cursor.rest.size > 0) {
        reason = take_extension(&parser);
    }
    return reason;
}

void git_index_free(struct git_index *index) {
    free(index->paths.items);
}

// Sets the flags for one word of a bitmap. Returns false if a bit is beyond them.
static bool mark_word(uint64_t word, uint64_t first, bool *flags, size_t count) {
    for (uint64_t at = first; word != 0; at++, word >>= 1) {
        if (word & 1) {
            if (at >= count) {
                return false;
            }
            flags[at] = true;
        }
    }
    return true;
}

// The bitmap is in the EWAH format. Each run starts with a word that has, from its lowest bit up: a
// bit, the number of words that are filled with it, and the number of plain words that follow.
const char *git_index_mark_deleted(const struct git_index *split, bool *is_deleted, size_t count) {
    if (split->deletions.size == 0) {
        return NULL;
    }
    struct cursor bitmap = {.rest = split->deletions};
    take_bytes(&bitmap, 4); // the number of bits
    struct cursor words = {.rest = take_bytes(&bitmap, take_number(&bitmap, 4) * 8)};
    bool is_valid = !bitmap.is_damaged;
    uint64_t at = 0;
    while (is_valid && words.rest.size > 0) {
        const uint64_t run = take_number(&words, 8);
        const uint64_t filled = run >> 1 & UINT32_MAX;
        const uint64_t all = filled + (run >> 33);
        is_valid = at / BITS_PER_WORD + all <= count / BITS_PER_WORD + 1;
        const uint64_t filling = run & 1 ? UINT64_MAX : 0;
        for (uint64_t i = 0; is_valid && i < all; i++, at += BITS_PER_WORD) {
            const uint64_t word = i < filled ? filling : take_number(&words, 8);
            is_valid = !words.is_damaged && mark_word(word, at, is_deleted, count);
        }
    }
    return is_valid ? NULL : DAMAGED;
}
