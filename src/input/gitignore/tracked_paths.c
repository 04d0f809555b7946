#include "input/gitignore/tracked_paths.h"

#include "input/gitignore/ascii_case.h"
#include "input/gitignore/git_file.h"
#include "input/gitignore/path_spelling.h"

#include <errno.h>
#include <stdlib.h>

// Returns false if the file is missing, or after adding a problem. The caller frees `file`, into
// which the index may point.
static bool read_index(struct tracked_paths *tracked, struct git_index *index, const char *path,
                       size_t hash_size, struct buffer *file) {
    if (!git_file_read((struct git_file){.kind = GIT_FILE_INDEX, .path = path}, file,
                       &tracked->problems)) {
        return false;
    }
    const char *reason = git_index_parse(index, buffer_bytes(file), hash_size);
    if (reason) {
        git_problems_add(&tracked->problems, path, reason);
    }
    return !reason;
}

// `is_deleted` has a flag for each of the index's paths, or is NULL.
static void add_paths(struct tracked_paths *tracked, struct git_index *index,
                      const bool *is_deleted) {
    if (tracked->ignores_case) {
        buffer_make_lower(&index->paths);
    }
    VECTOR_RESERVE(tracked, index->count);
    const char *path = (const char *)index->paths.items;
    for (size_t i = 0; i < index->count; i++) {
        if (!is_deleted || !is_deleted[i]) {
            VECTOR_PUSH(tracked, path);
        }
        path += strlen(path) + 1;
    }
}

static void add_shared_paths(struct tracked_paths *tracked, const char *split_path) {
    const struct bytes hash = tracked->index.shared_hash;
    struct buffer path = {0};
    buffer_add(&path, directory_of(bytes_of(split_path)));
    buffer_add(&path, bytes_of("sharedindex."));
    for (size_t i = 0; i < hash.size; i++) {
        buffer_printf(&path, "%02x", hash.data[i]);
    }
    struct git_index *shared = &tracked->shared_index;
    struct buffer file = {0};
    if (read_index(tracked, shared, buffer_string(&path), hash.size, &file)) {
        bool *is_deleted = allocate_zeroed(shared->count, sizeof *is_deleted);
        const char *reason = git_index_mark_deleted(&tracked->index, is_deleted, shared->count);
        if (reason) {
            git_problems_add(&tracked->problems, split_path, reason);
        }
        add_paths(tracked, shared, is_deleted);
        free(is_deleted);
    } else if (tracked->problems.count == 0) {
        git_problems_add(&tracked->problems, buffer_string(&path), strerror(ENOENT));
    }
    free(file.items);
    free(path.items);
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

struct tracked_paths *tracked_paths_read(const struct git_directory *git,
                                         const struct git_config *config) {
    struct tracked_paths *tracked = NEW(struct tracked_paths);
    tracked->ignores_case = config->ignores_case;
    char *path = path_in(bytes_of(git->own), bytes_of("index"));
    struct buffer file = {0};
    if (read_index(tracked, &tracked->index, path, config->hash_size, &file)) {
        add_paths(tracked, &tracked->index, NULL);
        const bool is_split = tracked->index.shared_hash.size > 0;
        if (is_split) {
            add_shared_paths(tracked, path);
        }
        if (is_split || tracked->ignores_case) {
            qsort(tracked->items, tracked->count, sizeof *tracked->items, compare_paths);
        }
    }
    free(file.items);
    free(path);
    return tracked;
}

void tracked_paths_free(struct tracked_paths *tracked) {
    free(tracked->items);
    git_index_free(&tracked->index);
    git_index_free(&tracked->shared_index);
    git_problems_free(&tracked->problems);
    free(tracked);
}

// The first tracked path that starts with the prefix, or an empty one.
static struct bytes first_with_prefix(const struct tracked_paths *tracked, struct bytes prefix) {
    size_t low = 0;
    size_t high = tracked->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strncmp(tracked->items[middle], (const char *)prefix.data, prefix.size) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    const struct bytes first = bytes_of(low < tracked->count ? tracked->items[low] : "");
    return bytes_start_with(first, prefix) ? first : bytes_of("");
}

static bool has_path(const struct tracked_paths *tracked, struct bytes path) {
    return first_with_prefix(tracked, path).size == path.size;
}

static bool is_in_sparse_directory(const struct tracked_paths *tracked, struct bytes path) {
    for (size_t slash = bytes_find(path, 0, '/'); slash < path.size;
         slash = bytes_find(path, slash + 1, '/')) {
        if (has_path(tracked, bytes_slice(path, 0, slash + 1))) {
            return true;
        }
    }
    return false;
}

// The path has a slash added at its end.
static enum tracking find_slashed(const struct tracked_paths *tracked, struct bytes slashed) {
    const struct bytes path = bytes_slice(slashed, 0, slashed.size - 1);
    if (has_path(tracked, path)) {
        return TRACKED_ITSELF;
    }
    if (tracked->index.is_sparse && is_in_sparse_directory(tracked, path)) {
        return TRACKED_ITSELF;
    }
    return first_with_prefix(tracked, slashed).size > 0 ? TRACKED_BELOW : TRACKED_NOT;
}

enum tracking tracked_paths_find(const struct tracked_paths *tracked, struct bytes path) {
    if (tracked->problems.count > 0) {
        return TRACKED_UNKNOWN;
    }
    struct buffer slashed = {0};
    buffer_add(&slashed, path);
    buffer_add_byte(&slashed, '/');
    if (tracked->ignores_case) {
        buffer_make_lower(&slashed);
    }
    const enum tracking tracking = find_slashed(tracked, buffer_bytes(&slashed));
    free(slashed.items);
    return tracking;
}
