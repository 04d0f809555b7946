#include "search/member/recent_text.h"

// The buffer is moved down only when it has grown to this size.
#define LARGEST_BUFFER (8 * MOST_RECENT_BYTES)

void recent_text_add(struct recent_text *recent, struct bytes more) {
    struct buffer *buffer = &recent->buffer;
    if (buffer->count > LARGEST_BUFFER) {
        buffer_drop_front(buffer, buffer->count - recent->known);
    }
    buffer_add(buffer, bytes_from(more, more.size - MIN(more.size, MOST_RECENT_BYTES)));
    recent->known = MIN(recent->known + more.size, MOST_RECENT_BYTES);
    recent->size += more.size;
}

void recent_text_cut(struct recent_text *recent, uint64_t count) {
    const size_t known = (size_t)MIN(count, recent->known);
    recent->buffer.count -= known;
    recent->known -= known;
    recent->size -= count;
}
