// The last bytes of a text that grows at its end, and may be cut back. How many are known depends
// on the text alone, and not on the pieces in which it came.
#ifndef PDGREP_SEARCH_MEMBER_RECENT_TEXT_H
#define PDGREP_SEARCH_MEMBER_RECENT_TEXT_H

#include "base/bytes.h"

#define MOST_RECENT_BYTES (2 * KIB)

// Zeroed, it is empty. Free `buffer.items` afterwards.
struct recent_text {
    struct buffer buffer; // ends with the known bytes
    size_t known;
    uint64_t size; // of the whole text
};

void recent_text_add(struct recent_text *recent, struct bytes more);
// Takes so many bytes off the end of the text.
void recent_text_cut(struct recent_text *recent, uint64_t count);

static inline struct bytes recent_text_bytes(const struct recent_text *recent) {
    return bytes_from(buffer_bytes(&recent->buffer), recent->buffer.count - recent->known);
}

#endif
