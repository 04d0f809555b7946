#include "base/bytes.h"

#include "base/bits.h"

#include <stdio.h>

size_t bytes_after_last(struct bytes text, size_t end, uint8_t byte) {
#ifdef HAVE_MEMRCHR
    const uint8_t *found = memrchr(text.data, byte, end);
    return found ? (size_t)(found - text.data) + 1 : 0;
#else
    while (end > 0 && text.data[end - 1] != byte) {
        end--;
    }
    return end;
#endif
}

bool bytes_are_ascii(struct bytes text) {
    uint64_t all = 0;
    size_t at = 0;
    for (; at + WORD_BYTES <= text.size; at += WORD_BYTES) {
        all |= load_word(text.data + at);
    }
    for (; at < text.size; at++) {
        all |= text.data[at];
    }
    return !(all & IN_EVERY_BYTE(0x80));
}

static bool is_space(uint8_t byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

struct bytes bytes_trim(struct bytes text) {
    while (text.size > 0 && is_space(text.data[0])) {
        text = bytes_from(text, 1);
    }
    while (text.size > 0 && is_space(text.data[text.size - 1])) {
        text.size--;
    }
    return text;
}

struct bytes bytes_take_line(struct bytes *text) {
    const struct bytes line = bytes_slice(*text, 0, bytes_find(*text, 0, '\n'));
    *text = bytes_from(*text, MIN(line.size + 1, text->size));
    return line;
}

struct bytes bytes_take_word(struct bytes *text) {
    const struct bytes rest = bytes_trim(*text);
    size_t size = 0;
    while (size < rest.size && !is_space(rest.data[size])) {
        size++;
    }
    *text = bytes_from(rest, size);
    return bytes_slice(rest, 0, size);
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int size = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (size < 0) {
        out_of_memory();
    }
    VECTOR_RESERVE(buffer, (size_t)size + 1);
    vsnprintf((char *)buffer->items + buffer->count, (size_t)size + 1, format, arguments);
    buffer->count += (size_t)size;
}

void buffer_printf(struct buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *buffer_string(struct buffer *buffer) {
    VECTOR_RESERVE(buffer, 1);
    buffer->items[buffer->count] = '\0';
    return (const char *)buffer->items;
}

void buffer_drop_front(struct buffer *buffer, size_t count) {
    if (count > 0) {
        buffer->count -= count;
        memmove(buffer->items, buffer->items + count, buffer->count);
    }
}
