#include "cli/patterns.h"

#include "cli/fatal.h"
#include "input/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <wchar.h>

// How many bytes of a pattern are shown on each side of an error.
#define EXCERPT_REACH 60

struct buffer read_whole_file(const char *path) {
    const bool is_stdin = strcmp(path, "-") == 0;
    const int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        die("%s: %s", path, strerror(errno));
    }
    const struct interruption never = {0};
    struct reader *reader = reader_of_descriptor(bytes_of(""), fd, &never);
    struct buffer contents = {0};
    for (size_t size = 1; size > 0; contents.count += size) {
        VECTOR_RESERVE(&contents, 16 * KIB);
        size = reader->read(reader, contents.items + contents.count,
                            contents.capacity - contents.count);
    }
    if (reader->error) {
        die("%s: %s", path, reader->error);
    }
    reader->free(reader);
    if (!is_stdin) {
        close(fd);
    }
    return contents;
}

static void add_lines(struct pattern_sources *sources, struct bytes text, bool is_file,
                      bool cleans) {
    // A file's last newline ends its last pattern; an argument's starts one more.
    for (size_t start = 0; start < text.size + !is_file;) {
        const size_t end = bytes_find(text, start, '\n');
        const bool crlf = cleans && end < text.size && end > start && text.data[end - 1] == '\r';
        VECTOR_PUSH(&sources->patterns, bytes_slice(text, start, end - crlf));
        start = end + 1;
    }
}

static bool all_equal(struct pattern_list patterns) {
    for (size_t i = 1; i < patterns.count; i++) {
        if (patterns.items[i].size != patterns.items[0].size ||
            !bytes_start_with(patterns.items[i], patterns.items[0])) {
            return false;
        }
    }
    return true;
}

struct pattern_list patterns_load(struct pattern_sources *sources, bool cleans) {
    const struct bytes mark = bytes_of(UTF8_BYTE_ORDER_MARK);
    for (size_t i = 0; i < sources->count; i++) {
        struct pattern_source *source = &sources->items[i];
        struct bytes text = bytes_of(source->argument);
        if (source->is_file) {
            source->contents = read_whole_file(source->argument);
            text = buffer_bytes(&source->contents);
            text = bytes_from(text, cleans && bytes_start_with(text, mark) ? mark.size : 0);
        }
        source->first = sources->patterns.count;
        add_lines(sources, text, source->is_file, cleans && source->is_file);
    }
    struct pattern_list patterns = {sources->patterns.items, sources->patterns.count};
    // -P takes only one pattern, however often it is given.
    patterns.count = all_equal(patterns) ? MIN(patterns.count, 1) : patterns.count;
    return patterns;
}

void patterns_free(struct pattern_sources *sources) {
    for (size_t i = 0; i < sources->count; i++) {
        free(sources->items[i].contents.items);
    }
    free(sources->items);
    free(sources->patterns.items);
}

static void show_place(struct bytes pattern, size_t offset, enum encoding encoding) {
    struct buffer excerpt = {0};
    size_t column = 1;
    int indent = 0;
    for (size_t at = 0; at < MIN(pattern.size, offset + EXCERPT_REACH);) {
        const struct character next = encoding_decode(encoding, bytes_from(pattern, at));
        const wint_t wide = encoding == ENCODING_BYTES ? btowc((int)next.code) : next.code;
        const int width = next.code > 0 && wide < UTF8_INVALID ? wcwidth((wchar_t)wide) : -1;
        if (at + EXCERPT_REACH >= offset) {
            buffer_add(&excerpt,
                       width < 0 ? bytes_of("?") : bytes_slice(pattern, at, at + next.length));
            indent += at >= offset ? 0 : abs(width);
        }
        column += at < offset;
        at += next.length;
    }
    fprintf(stderr, "  %s\n  %*s^ column %zu\n", buffer_string(&excerpt), indent, "", column);
    free(excerpt.items);
}

void patterns_complain(const struct pattern_sources *sources, struct remark error,
                       enum encoding encoding) {
    const struct pattern_source *source = &sources->items[sources->count - 1];
    while (source->first > error.pattern) {
        source--;
    }
    if (source->is_file) {
        fprintf(stderr, "%s: %s:%zu: %s\n", program_name(), source->argument,
                error.pattern - source->first + 1, error.text);
    } else {
        fprintf(stderr, "%s: %s\n", program_name(), error.text);
    }
    if (error.offset != NO_OFFSET) {
        show_place(sources->patterns.items[error.pattern], error.offset, encoding);
    }
}
