#include "input/gitignore/path_spelling.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

char *path_in(struct bytes directory, struct bytes name) {
    struct buffer path = {0};
    if (directory.size > 0 && !bytes_start_with(name, bytes_of("/"))) {
        buffer_add(&path, directory);
        if (directory.data[directory.size - 1] != '/') {
            buffer_add_byte(&path, '/');
        }
    }
    buffer_add(&path, name);
    buffer_add_byte(&path, '\0');
    return (char *)path.items;
}

struct bytes directory_of(struct bytes path) {
    return bytes_slice(path, 0, bytes_after_last(path, path.size, '/'));
}

// Passes on the result of a call that allocates it, unless the call lacked memory.
static char *require_memory(char *result) {
    if (!result && errno == ENOMEM) {
        out_of_memory();
    }
    return result;
}

char *resolve_path(const char *path) {
    return require_memory(realpath(path, NULL));
}

// Adds the names of a path to an absolute one that ends with a slash.
static void add_names(struct buffer *absolute, struct bytes path) {
    size_t start = 0;
    while (start < path.size) {
        const struct bytes name = bytes_slice(path, start, bytes_find(path, start, '/'));
        start += name.size + 1;
        if (bytes_equal(name, bytes_of(".."))) {
            const size_t last_slash = MAX(absolute->count - 1, 1);
            absolute->count = bytes_after_last(buffer_bytes(absolute), last_slash, '/');
        } else if (name.size > 0 && !bytes_equal(name, bytes_of("."))) {
            buffer_add(absolute, name);
            buffer_add_byte(absolute, '/');
        }
    }
}

// Returns NULL, with errno set, on failure.
static char *from_working_directory(const char *path) {
    char *working = require_memory(getcwd(NULL, 0));
    char *whole = working ? path_in(bytes_of(working), bytes_of(path)) : NULL;
    free(working);
    return whole;
}

char *absolute_directory(const char *path) {
    char *whole = resolve_path(path);
    if (!whole && errno == ENAMETOOLONG) {
        whole = from_working_directory(path);
    }
    if (!whole) {
        return NULL;
    }
    struct buffer absolute = {0};
    buffer_add_byte(&absolute, '/');
    add_names(&absolute, bytes_of(whole));
    buffer_add_byte(&absolute, '\0');
    free(whole);
    return (char *)absolute.items;
}
