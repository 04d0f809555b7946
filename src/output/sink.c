#include "output/sink.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#define WRITE_SIZE (128 * KIB)

struct sink sink_of_descriptor(int fd) {
    return (struct sink){.fd = fd, .limit = WRITE_SIZE};
}

void sink_reset_in_memory(struct sink *sink, size_t limit) {
    sink->buffer.count = 0;
    *sink = (struct sink){.buffer = sink->buffer, .fd = SINK_IN_MEMORY, .limit = limit};
}

int write_fully(int fd, struct bytes text) {
    while (text.size > 0) {
        const ssize_t written = write(fd, text.data, text.size);
        if (written >= 0) {
            text = bytes_from(text, (size_t)written);
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

void sink_flush(struct sink *sink) {
    if (sink->fd != SINK_IN_MEMORY) {
        sink->error =
            sink->error ? sink->error : write_fully(sink->fd, buffer_bytes(&sink->buffer));
        sink->buffer.count = 0;
    }
}

void sink_overflow(struct sink *sink, struct bytes text) {
    if (sink->fd == SINK_IN_MEMORY) {
        sink->error = ENOBUFS;
        return;
    }
    sink_flush(sink);
    if (text.size < sink->limit / 4) {
        buffer_add(&sink->buffer, text);
    } else if (!sink->error) {
        sink->error = write_fully(sink->fd, text);
    }
}
