// A stream of bytes that is read in order. Readers stack: a decoder is a reader over another.
#ifndef PDGREP_INPUT_READER_H
#define PDGREP_INPUT_READER_H

#include "base/bytes.h"

// Each kind of reader starts with this structure. Its messages are NULL, or valid until it is
// freed.
struct reader {
    // Waits for at least one byte, and returns as many as have come. Zero is the end, or an error,
    // and so is every read after it.
    size_t (*read)(struct reader *reader, uint8_t *into, size_t capacity);
    // Frees this reader alone. Only reader_free calls it.
    void (*free)(struct reader *reader);
    struct reader *below; // the reader that it reads from and owns, or NULL
    const char *error;    // what ended the text early
    const char *damage;   // a fault that it has read past
    const char *warning;  // something odd that is no fault
};

// Frees the reader and those below it. Closes no file.
void reader_free(struct reader *reader);
// The damage that the reader, or one below it, has read past; or NULL.
const char *reader_damage(const struct reader *reader);
// The warning of the reader, or of one below it; or NULL.
const char *reader_warning(const struct reader *reader);

// Lets another thread end a read that would wait for ever. Zeroed, it is unarmed.
struct interruption {
    bool armed;
    int pipe[2];
};

// Makes the interruption ready for use. Returns false if the process has no descriptors to spare.
bool interruption_arm(struct interruption *interruption);
// Ends the current read, and every later one, of the readers that have this interruption.
void interruption_raise(const struct interruption *interruption);
void interruption_free(struct interruption *interruption);

// Whether a read would return at once, or does within the time.
bool descriptor_is_ready(int fd, int milliseconds);

// Reads from the descriptor. A negative one gives an empty text.
struct reader *reader_of_descriptor(int fd, const struct interruption *interruption);
// Reads `start`, which it copies, and then the other reader, which it takes over.
struct reader *reader_after(struct bytes start, struct reader *rest);
// Reads a copy of the text.
struct reader *reader_of_bytes(struct bytes text);
// Takes over the other reader, and gives the error in place of its text.
struct reader *failed_reader(struct reader *below, const char *error);

// For a reader's `read`: moves as much of the text that is ready as fits, and returns how much.
static inline size_t reader_take_ready(struct bytes *ready, uint8_t *into, size_t capacity) {
    const size_t size = MIN(ready->size, capacity);
    memcpy(into, ready->data, size);
    *ready = bytes_from(*ready, size);
    return size;
}

// Replaces the text by all that the reader has left.
void reader_read_all(struct reader *reader, struct buffer *text);

// What a decoder has read from the reader below it, and not used yet.
struct input_buffer {
    struct bytes left;
    bool has_ended;
    uint8_t room[64 * KIB];
};

// Reads once more, behind the few bytes that may be left. Returns false at the end.
bool input_buffer_refill(struct input_buffer *input, struct reader *below);

#endif
