// Byte strings: views, growable buffers and searches. None is NUL-terminated unless it says so.
#ifndef PDGREP_BASE_BYTES_H
#define PDGREP_BASE_BYTES_H

#include "base/vector.h"

#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

// A view of bytes that someone else owns.
struct bytes {
    const uint8_t *data;
    size_t size;
};

// The offsets from `start` up to, and without, `end`.
struct span {
    size_t start;
    size_t end;
};

struct spans {
    VECTOR_OF(struct span);
};

struct buffer {
    VECTOR_OF(uint8_t);
};

// An initialiser from a string literal, which may hold NULs.
#define BYTES_LITERAL(text) \
    { (const uint8_t *)(text), sizeof(text) - 1 }

static inline bool is_ascii_letter(uint8_t byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

// Without a branch, which would be hard to predict in a digest.
static inline bool is_ascii_alphanumeric(uint8_t byte) {
    return ((uint8_t)((byte | 0x20) - 'a') < 26) | ((uint8_t)(byte - '0') < 10);
}

static inline struct bytes bytes_of(const char *string) {
    return (struct bytes){(const uint8_t *)string, strlen(string)};
}

static inline struct bytes bytes_slice(struct bytes text, size_t start, size_t end) {
    return (struct bytes){text.data + start, end - start};
}

static inline struct bytes bytes_from(struct bytes text, size_t start) {
    return bytes_slice(text, start, text.size);
}

static inline bool bytes_start_with(struct bytes text, struct bytes prefix) {
    return text.size >= prefix.size && memcmp(text.data, prefix.data, prefix.size) == 0;
}

static inline bool bytes_end_with(struct bytes text, struct bytes suffix) {
    return text.size >= suffix.size &&
           bytes_start_with(bytes_from(text, text.size - suffix.size), suffix);
}

static inline bool bytes_equal(struct bytes a, struct bytes b) {
    return a.size == b.size && bytes_start_with(a, b);
}

// The offset of the first `byte` at or after `from`, or the size of the text.
static inline size_t bytes_find(struct bytes text, size_t from, uint8_t byte) {
    const uint8_t *found = memchr(text.data + from, byte, text.size - from);
    return found ? (size_t)(found - text.data) : text.size;
}

// The offset just past the last `byte` before `end`, or zero: the start of a line.
size_t bytes_after_last(struct bytes text, size_t end, uint8_t byte);

bool bytes_are_ascii(struct bytes text);

// The text without the ASCII white space at its ends.
struct bytes bytes_trim(struct bytes text);
// Takes the first line off the text, and returns it without its newline.
struct bytes bytes_take_line(struct bytes *text);
// Takes the first word off the text. The word is empty if only white space was left.
struct bytes bytes_take_word(struct bytes *text);

// A view of the contents, valid until the buffer changes. Its data is never NULL.
static inline struct bytes buffer_bytes(const struct buffer *buffer) {
    return buffer->items ? (struct bytes){buffer->items, buffer->count} : bytes_of("");
}

static inline void buffer_add(struct buffer *buffer, struct bytes more) {
    VECTOR_RESERVE(buffer, more.size);
    memcpy(buffer->items + buffer->count, more.data, more.size);
    buffer->count += more.size;
}

static inline void buffer_add_byte(struct buffer *buffer, uint8_t byte) {
    VECTOR_PUSH(buffer, byte);
}

// Appends to the buffer. Leaves a NUL after the contents, so that buffer_string needs no more room.
PRINTF_LIKE(2) void buffer_printf(struct buffer *buffer, const char *format, ...);
// buffer_printf, with its arguments in a va_list.
__attribute__((format(printf, 2, 0))) void buffer_vprintf(struct buffer *buffer, const char *format,
                                                          va_list arguments);

// The contents as a C string, valid until the buffer changes.
const char *buffer_string(struct buffer *buffer);
// Removes the first `count` bytes, and moves the others down.
void buffer_drop_front(struct buffer *buffer, size_t count);

#endif
