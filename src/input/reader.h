// A stream of bytes that is read in order. Readers stack: a decoder is a reader over another.
#ifndef PDGREP_INPUT_READER_H
#define PDGREP_INPUT_READER_H

#include "base/bytes.h"

// Each kind of reader starts with this structure.
struct reader {
    // Waits for at least one byte, and returns as many as have come. Zero is the end, or an error.
    size_t (*read)(struct reader *reader, uint8_t *into, size_t capacity);
    // Frees the readers below it too. Closes no file.
    void (*free)(struct reader *reader);
    const char *error; // valid until the reader is freed
};

// Lets another thread end a read that would wait for ever. Zeroed, it is unarmed.
struct interruption {
    bool armed;
    int pipe[2];
};

// Returns false if the process has no descriptors to spare.
bool interruption_arm(struct interruption *interruption);
void interruption_raise(const struct interruption *interruption);
void interruption_free(struct interruption *interruption);

// Whether a read would return at once, or does within the time.
bool descriptor_is_ready(int fd, int milliseconds);

// Reads `start`, which it copies, and then the descriptor, unless that is negative.
struct reader *reader_of_descriptor(struct bytes start, int fd,
                                    const struct interruption *interruption);

#endif
