#include "input/compression/compressed_input.h"

// Enough for a chunk of a typical log, and small enough to stay in the L2 cache beside it.
#define READ_SIZE (64 * KIB)

bool compressed_input_read(struct compressed_input *input, struct reader *below) {
    struct buffer *bytes = &input->bytes;
    // Waiting until half of the bytes are used moves each byte at most once, on average.
    if (input->used > bytes->count / 2) {
        buffer_drop_front(bytes, input->used);
        input->used = 0;
    }
    VECTOR_RESERVE(bytes, READ_SIZE);
    const size_t size = below->read(below, bytes->items + bytes->count, READ_SIZE);
    bytes->count += size;
    input->has_ended = size == 0;
    return size > 0;
}
