// The bytes that a decompressor has read and not used yet. There may be any number of them, so that
// a codec can wait for a whole header, and a search can look far ahead.
#ifndef PDGREP_INPUT_COMPRESSION_COMPRESSED_INPUT_H
#define PDGREP_INPUT_COMPRESSION_COMPRESSED_INPUT_H

#include "input/reader.h"

// Zeroed, it is at the start of its input.
struct compressed_input {
    struct buffer bytes;
    size_t used;       // of those bytes
    uint64_t position; // of the first unused byte, in the whole input
    bool has_ended;
};

// The unused bytes, which are valid until more are read.
static inline struct bytes compressed_input_left(const struct compressed_input *input) {
    return bytes_from(buffer_bytes(&input->bytes), input->used);
}

static inline void compressed_input_use(struct compressed_input *input, size_t size) {
    input->used += size;
    input->position += size;
}

// Reads once more. Returns false at the end, which is also where the reader has failed.
bool compressed_input_read(struct compressed_input *input, struct reader *below);

#endif
