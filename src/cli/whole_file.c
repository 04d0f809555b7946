#include "cli/whole_file.h"

#include "base/complain.h"
#include "cli/fatal.h"
#include "input/signature.h"
#include "input/source.h"
#include "input/transcode.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define READ_SIZE (64 * KIB)

static struct buffer read_source(struct source *source, const char *path) {
    struct buffer contents = {0};
    struct chunk chunk = {0};
    while (source_claim(source, &chunk)) {
        source_load(source, &chunk);
        if (chunk.error) {
            die("%s: %s", path, chunk.error);
        }
        buffer_add(&contents, chunk.text);
    }
    free(chunk.storage.data);
    if (source_warning(source)) {
        complain(program_name(), "%s: warning: %s", path, source_warning(source));
    }
    return contents;
}

struct buffer read_whole_file(const char *path, bool decompresses) {
    const bool is_stdin = strcmp(path, "-") == 0;
    const int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        die("%s: %s", path, strerror(errno));
    }
    struct stat status;
    if (fstat(fd, &status) != 0) {
        die("%s: %s", path, strerror(errno));
    }
    const struct source_options options = {
        .chunk_size = READ_SIZE, .decompresses = decompresses, .path = path};
    struct storage head = {0};
    struct source source;
    source_open(&source, fd, &status, &options, &head);
    const struct buffer contents = read_source(&source, path);
    source_leave_at_end(&source);
    source_close(&source);
    free(head.data);
    if (!is_stdin) {
        close(fd);
    }
    return contents;
}

void follow_bom(struct buffer *text) {
    const struct signature *bom = byte_order_mark(buffer_bytes(text));
    if (!bom) {
        return;
    }
    if (strcmp(bom->name, "UTF-8") == 0) {
        buffer_drop_front(text, bom->start.size);
        return;
    }
    // The BOM of UTF-16 or UTF-32 is one code unit. Text that is no whole number of units is in
    // neither, and is taken as a pattern for the BOM's own bytes.
    if (text->count % bom->start.size != 0) {
        return;
    }
    const struct bytes rest = bytes_from(buffer_bytes(text), bom->start.size);
    struct reader *reader = transcoding_reader(reader_of_bytes(rest), bom->name, false);
    reader_read_all(reader, text);
    if (reader->error) {
        die("%s", reader->error);
    }
    reader_free(reader);
}
