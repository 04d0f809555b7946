#include "output/sink.h"

#include "base/complain.h"
#include "base/invariant.h"
#include "base/system.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

// The time between two checks of sink_keep_up. Most pipelines are over before the first, and so
// behave just as they do with GNU grep.
#define KEEP_UP_SECONDS 0.5

struct sink sink_of_descriptor(int fd) {
    return (struct sink){.fd = fd, .limit = SINK_WRITE_SIZE};
}

struct sink sink_of_function(struct sink_function function) {
    return (struct sink){.fd = SINK_TO_FUNCTION, .function = function, .limit = SINK_WRITE_SIZE};
}

void sink_reset_in_memory(struct sink *sink, size_t limit) {
    sink->buffer.count = 0;
    *sink = (struct sink){.buffer = sink->buffer, .fd = SINK_IN_MEMORY, .limit = limit};
}

static void write_out(struct sink *sink, struct bytes text) {
    sink->bytes_passed += text.size;
    if (sink->drops_byte && text.size > 0) {
        sink->drops_byte = false;
        text = bytes_from(text, 1);
    }
    if (sink->error) {
        return;
    }
    if (sink->fd == SINK_TO_FUNCTION) {
        sink->error = sink->function.take(sink->function.self, text);
    } else {
        progress_make_way(sink->progress, text);
        sink->error = write_fully(sink->fd, text);
    }
}

void sink_flush(struct sink *sink) {
    if (sink->fd != SINK_IN_MEMORY) {
        write_out(sink, buffer_bytes(&sink->buffer));
        sink->buffer.count = 0;
    }
}

void sink_drop_next_byte(struct sink *sink) {
    ASSERT(sink->fd != SINK_IN_MEMORY);
    sink_flush(sink);
    sink->drops_byte = true;
}

bool sink_finish(struct sink *sink, const char *program) {
    ASSERT(sink->fd != SINK_IN_MEMORY);
    sink_flush(sink);
    // NFS and quotas may report a failed write only now. A descriptor that was never open matters
    // only if something was written to it, and that has failed already.
    const bool is_closed = close(sink->fd) == 0;
    if (!is_closed && errno != EBADF && !sink->error) {
        sink->error = errno;
    }
    free(sink->buffer.items);
    sink->buffer = (struct buffer){0};
    // A reader that has gone needs no message, even where SIGPIPE is ignored.
    if (sink->error && sink->error != EPIPE) {
        complain(program, "write error: %s", strerror(sink->error));
    }
    return !sink->error;
}

void sink_keep_up(struct sink *sink) {
    const double now = clock_seconds();
    if (sink->fd < 0 || now < sink->next_check) {
        return;
    }
    if (sink->next_check > 0) {
        sink_flush(sink);
        struct pollfd reader = {.fd = sink->fd};
        const bool has_event = poll(&reader, 1, 0) > 0;
        sink->is_abandoned = has_event && reader.revents & POLLERR && !sink->outlasts_reader;
    }
    sink->next_check = now + KEEP_UP_SECONDS;
}

void sink_overflow(struct sink *sink, struct bytes text) {
    if (sink->fd == SINK_IN_MEMORY) {
        sink->error = ENOBUFS;
        return;
    }
    sink_flush(sink);
    if (text.size < sink->limit / 4) {
        buffer_add(&sink->buffer, text);
    } else {
        write_out(sink, text);
    }
}

void sink_printf(struct sink *sink, const char *format, ...) {
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    sink_write(sink, buffer_bytes(&text));
    free(text.items);
}
