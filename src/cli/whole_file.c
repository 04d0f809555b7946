#include "cli/whole_file.h"

#include "cli/fatal.h"
#include "input/decompress.h"
#include "input/transcode.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct buffer read_whole_file(const char *path, bool decompresses) {
    const bool is_stdin = strcmp(path, "-") == 0;
    const int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        die("%s: %s", path, strerror(errno));
    }
    const struct interruption never = {0};
    struct buffer contents = {0};
    struct reader *reader = reader_of_descriptor(fd, &never);
    reader_read_all(reader, &contents);
    const struct signature *format = compression_signature(buffer_bytes(&contents));
    if (format && decompresses && !reader->error) {
        reader = decompressing_reader(reader_after(buffer_bytes(&contents), reader), format);
        reader_read_all(reader, &contents);
    }
    if (reader->error) {
        die("%s: %s", path, reader->error);
    }
    reader_free(reader);
    if (!is_stdin) {
        close(fd);
    }
    return contents;
}

void follow_byte_order_mark(struct buffer *text) {
    const struct signature *mark = byte_order_mark(buffer_bytes(text));
    if (mark && strcmp(mark->name, "UTF-8") == 0) {
        buffer_drop_front(text, mark->start.size);
    } else if (mark && text->count % mark->start.size == 0) {
        // Text of any other size is no UTF-16 or UTF-32, but a pattern for the mark's own bytes.
        const struct interruption never = {0};
        struct reader *reader =
            transcoding_reader(reader_after(bytes_from(buffer_bytes(text), mark->start.size),
                                            reader_of_descriptor(-1, &never)),
                               mark->name, false);
        reader_read_all(reader, text);
        if (reader->error) {
            die("%s", reader->error);
        }
        reader_free(reader);
    }
}
