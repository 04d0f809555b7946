#include "input/reader.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

struct descriptor_reader {
    struct reader base;
    int fd;
    const struct interruption *interruption;
};

void reader_free(struct reader *reader) {
    while (reader) {
        struct reader *below = reader->below;
        reader->free(reader);
        reader = below;
    }
}

const char *reader_damage(const struct reader *reader) {
    while (reader && !reader->damage) {
        reader = reader->below;
    }
    return reader ? reader->damage : NULL;
}

const char *reader_warning(const struct reader *reader) {
    while (reader && !reader->warning) {
        reader = reader->below;
    }
    return reader ? reader->warning : NULL;
}

bool interruption_arm(struct interruption *interruption) {
    interruption->armed = pipe(interruption->pipe) == 0;
    return interruption->armed;
}

void interruption_raise(const struct interruption *interruption) {
    if (!interruption->armed) {
        return;
    }
    while (write(interruption->pipe[1], "", 1) < 0 && errno == EINTR) {
    }
}

void interruption_free(struct interruption *interruption) {
    if (interruption->armed) {
        close(interruption->pipe[0]);
        close(interruption->pipe[1]);
    }
}

bool descriptor_is_ready(int fd, int milliseconds) {
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, milliseconds) > 0;
}

// Returns false if the wait was interrupted.
static bool await_input(const struct descriptor_reader *reader) {
    const struct interruption *interruption = reader->interruption;
    struct pollfd waits[] = {
        {.fd = reader->fd, .events = POLLIN},
        {.fd = interruption->armed ? interruption->pipe[0] : -1, .events = POLLIN}};
    while (poll(waits, COUNT_OF(waits), -1) < 0 && errno == EINTR) {
    }
    return waits[1].revents == 0;
}

static size_t read_descriptor(struct reader *base, uint8_t *into, size_t capacity) {
    struct descriptor_reader *reader = (struct descriptor_reader *)base;
    bool must_wait = reader->interruption->armed;
    while (reader->fd >= 0) {
        if (must_wait) {
            const bool has_input = await_input(reader);
            if (!has_input) {
                break;
            }
        }
        const ssize_t size = read(reader->fd, into, capacity);
        if (size > 0) {
            return (size_t)size;
        }
        if (size == 0 || (errno != EINTR && errno != EAGAIN)) {
            base->error = size < 0 ? strerror(errno) : NULL;
            reader->fd = -1; // a terminal would give more after its end of file
        }
        must_wait = true;
    }
    return 0;
}

static void free_plain_reader(struct reader *base) {
    free(base);
}

struct reader *reader_of_descriptor(int fd, const struct interruption *interruption) {
    struct descriptor_reader *reader = NEW(struct descriptor_reader);
    *reader =
        (struct descriptor_reader){.base = {.read = read_descriptor, .free = free_plain_reader},
                                   .fd = fd,
                                   .interruption = interruption};
    return &reader->base;
}

struct joined_reader {
    struct reader base;
    struct buffer start;
    size_t taken; // of `start`
};

static size_t read_joined(struct reader *base, uint8_t *into, size_t capacity) {
    struct joined_reader *reader = (struct joined_reader *)base;
    if (reader->taken < reader->start.count) {
        const size_t size = MIN(reader->start.count - reader->taken, capacity);
        memcpy(into, reader->start.items + reader->taken, size);
        reader->taken += size;
        return size;
    }
    const size_t size = base->below->read(base->below, into, capacity);
    base->error = base->below->error;
    return size;
}

static void free_joined_reader(struct reader *base) {
    struct joined_reader *reader = (struct joined_reader *)base;
    free(reader->start.items);
    free(reader);
}

struct reader *reader_after(struct bytes start, struct reader *rest) {
    struct joined_reader *reader = NEW(struct joined_reader);
    reader->base = (struct reader){.read = read_joined, .free = free_joined_reader, .below = rest};
    buffer_add(&reader->start, start);
    return &reader->base;
}

// NOLINTNEXTLINE(readability-non-const-parameter): every reader's `read` has this type
static size_t read_nothing(struct reader *base, uint8_t *into, size_t capacity) {
    (void)base, (void)into, (void)capacity;
    return 0;
}

struct reader *failed_reader(struct reader *below, const char *error) {
    struct reader *reader = NEW(struct reader);
    *reader = (struct reader){
        .read = read_nothing, .free = free_plain_reader, .below = below, .error = error};
    return reader;
}

void reader_read_all(struct reader *reader, struct buffer *text) {
    text->count = 0;
    for (size_t size = 1; size > 0; text->count += size) {
        VECTOR_RESERVE(text, 16 * KIB);
        size = reader->read(reader, text->items + text->count, text->capacity - text->count);
    }
}

bool input_buffer_refill(struct input_buffer *input, struct reader *below) {
    const size_t kept = input->left.size;
    if (kept > 0) {
        memmove(input->room, input->left.data, kept);
    }
    const size_t size = below->read(below, input->room + kept, sizeof input->room - kept);
    input->left = (struct bytes){input->room, kept + size};
    input->has_ended = size == 0;
    return size > 0;
}

struct reader *reader_of_bytes(struct bytes text) {
    static const struct interruption never = {0};
    return reader_after(text, reader_of_descriptor(-1, &never));
}
