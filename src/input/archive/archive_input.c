#include "input/archive/archive_input.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

// The room is left as it is, so that a small archive does not pay for all of it.
static struct archive_input *new_input(void) {
    struct archive_input *input = allocate(1, sizeof *input);
    memset(input, 0, offsetof(struct archive_input, room));
    input->fd = -1;
    return input;
}

struct archive_input *archive_input_of_file(int fd, off_t origin, uint64_t size) {
    struct archive_input *input = new_input();
    input->fd = fd;
    input->origin = origin;
    input->size = size;
    input->can_seek = true;
    return input;
}

static struct bytes read_stream(struct archive_input *input) {
    const size_t size = input->stream->read(input->stream, input->room, sizeof input->room);
    if (size == 0) {
        input->error = input->stream->error;
    }
    return (struct bytes){input->room, size};
}

struct archive_input *archive_input_of_stream(struct reader *stream, size_t most_kept) {
    struct archive_input *input = new_input();
    input->stream = stream;
    while (!input->can_seek && input->kept.count <= most_kept) {
        const struct bytes more = read_stream(input);
        buffer_add(&input->kept, more);
        input->can_seek = more.size == 0;
    }
    input->size = input->kept.count;
    return input;
}

void archive_input_free(struct archive_input *input) {
    reader_free(input->stream);
    free(input->kept.items);
    free(input);
}

struct reader *archive_input_to_stream(struct archive_input *input) {
    struct reader *stream = reader_after(buffer_bytes(&input->kept), input->stream);
    input->stream = NULL;
    archive_input_free(input);
    return stream;
}

static struct bytes read_file(struct archive_input *input) {
    ssize_t size = 0;
    do {
        size = pread(input->fd, input->room, sizeof input->room,
                     input->origin + (off_t)input->position);
    } while (size < 0 && errno == EINTR);
    if (size < 0) {
        input->error = strerror(errno);
    }
    return (struct bytes){input->room, (size_t)MAX(size, 0)};
}

static struct bytes next_bytes(struct archive_input *input) {
    if (input->fd >= 0) {
        return read_file(input);
    }
    if (input->position < input->kept.count) {
        return bytes_from(buffer_bytes(&input->kept), (size_t)input->position);
    }
    return read_stream(input);
}

struct bytes archive_input_read(struct archive_input *input) {
    const struct bytes bytes = next_bytes(input);
    input->position += bytes.size;
    return bytes;
}
