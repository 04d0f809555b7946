// Packs values into a message and takes them out again, in the same order. Values keep their layout
// in memory, so both ends must be the same build.
#ifndef PDGREP_BASE_MESSAGE_H
#define PDGREP_BASE_MESSAGE_H

#include "base/bytes.h"

#include <stdlib.h>

// Appends the bytes of a variable, which must hold no pointer.
#define MESSAGE_ADD(message, variable) \
    buffer_add(message, (struct bytes){(const uint8_t *)&(variable), sizeof(variable)})
// Fills a variable from the front of what is left of a message.
#define MESSAGE_TAKE(rest, variable) \
    memcpy(&(variable), message_take(rest, sizeof(variable)).data, sizeof(variable))

// Takes `size` bytes off the front. Aborts if there are too few, which only a bug can cause.
static inline struct bytes message_take(struct bytes *rest, size_t size) {
    if (size > rest->size) {
        abort();
    }
    *rest = bytes_from(*rest, size);
    return (struct bytes){rest->data - size, size};
}

static inline void message_add_text(struct buffer *message, struct bytes text) {
    MESSAGE_ADD(message, text.size);
    if (text.size > 0) {
        buffer_add(message, text);
    }
}

// The text is not copied: it points into the message.
static inline struct bytes message_take_text(struct bytes *rest) {
    size_t size = 0;
    MESSAGE_TAKE(rest, size);
    return message_take(rest, size);
}

static inline void message_add_string(struct buffer *message, const char *string) {
    message_add_text(message, (struct bytes){(const uint8_t *)string, strlen(string) + 1});
}

// The string is not copied: it points into the message.
static inline const char *message_take_string(struct bytes *rest) {
    return (const char *)message_take_text(rest).data;
}

static inline void message_add_list(struct buffer *message, struct u32_view list) {
    message_add_text(message,
                     (struct bytes){(const uint8_t *)list.items, list.count * sizeof *list.items});
}

// Replaces the list's items by a copy of those in the message.
static inline void message_take_list(struct bytes *rest, struct u32_list *list) {
    const struct bytes items = message_take_text(rest);
    list->count = 0;
    VECTOR_RESERVE(list, items.size / sizeof *list->items);
    memcpy(list->items, items.data, items.size);
    list->count = items.size / sizeof *list->items;
}

#endif
