// Where output goes: to a descriptor, in large writes; to memory, for a worker whose turn to write
// has not come; or to a function, which sends it to another rank.
#ifndef PDGREP_OUTPUT_SINK_H
#define PDGREP_OUTPUT_SINK_H

#include "base/flow.h"
#include "output/progress.h"

#define SINK_IN_MEMORY (-1)
#define SINK_TO_FUNCTION (-2)
// The most that is held back from a descriptor.
#define SINK_WRITE_SIZE (128 * KIB)

// Takes the place of a write. Returns zero or an errno.
struct sink_function {
    int (*take)(void *self, struct bytes text);
    void *self;
};

struct sink {
    struct buffer buffer;
    int fd; // or SINK_IN_MEMORY, or SINK_TO_FUNCTION
    struct sink_function function;
    size_t limit; // a descriptor is written at this size; in memory it is an error, ENOBUFS
    int error;    // the first errno; after it, output is dropped
    uint64_t bytes_passed;     // that have left the buffer, or gone round it
    struct progress *progress; // that must make way for what is written, or NULL
    double next_check;         // see sink_keep_up
    bool drops_byte;           // see sink_drop_next_byte
    bool outlasts_reader;      // the exit status needs all input, so the sink is never abandoned
    bool is_abandoned;         // its reader has gone, and nothing was lost
};

struct sink sink_of_descriptor(int fd);
// Free its `buffer.items` afterwards.
struct sink sink_of_function(struct sink_function function);
// Empties a sink, which may be zeroed, and makes it one in memory.
void sink_reset_in_memory(struct sink *sink, size_t limit);

void sink_flush(struct sink *sink);
// Makes the sink of a descriptor leave out the next byte that it is given.
void sink_drop_next_byte(struct sink *sink);
// Writes what is left, closes the descriptor, and frees the buffer. Returns false, after a message
// from `program`, if any output was lost.
bool sink_finish(struct sink *sink, const char *program);
// For an input that may never end, as in `producer | pdgrep x | head -1`: now and then, writes what
// there is, and sees whether anyone is still reading.
void sink_keep_up(struct sink *sink);

// FLOW_FAIL if output has been lost, and FLOW_STOP if nobody is reading any more.
static inline enum flow sink_flow(const struct sink *sink) {
    if (sink->error) {
        return FLOW_FAIL;
    }
    return sink->is_abandoned ? FLOW_STOP : FLOW_GO_ON;
}

static inline bool sink_is_open(const struct sink *sink) {
    return sink_flow(sink) == FLOW_GO_ON;
}

// How many bytes the sink has taken.
static inline uint64_t sink_size(const struct sink *sink) {
    return sink->bytes_passed + sink->buffer.count;
}

// The slow path of sink_write, for a text that would take the buffer past its limit.
void sink_overflow(struct sink *sink, struct bytes text);

static inline void sink_write(struct sink *sink, struct bytes text) {
    if (UNLIKELY(sink->buffer.count + text.size > sink->limit)) {
        sink_overflow(sink, text);
    } else {
        buffer_add(&sink->buffer, text);
    }
}

static inline void sink_write_byte(struct sink *sink, uint8_t byte) {
    sink_write(sink, (struct bytes){&byte, 1});
}

PRINTF_LIKE(2) void sink_printf(struct sink *sink, const char *format, ...);

#endif
