#include "input/walk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

void walk_init(struct walk *walk, const struct walk_options *options) {
    *walk = (struct walk){.options = options};
}

void walk_free(struct walk *walk) {
    for (size_t i = 0; i < walk->levels.count; i++) {
        directory_release(walk->levels.items[i].directory);
    }
    free(walk->levels.items);
    free(walk->path.items);
}

// A deep tree needs a descriptor for each level.
static bool raise_descriptor_limit(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) {
        return false;
    }
    limit.rlim_cur = limit.rlim_max;
    return setrlimit(RLIMIT_NOFILE, &limit) == 0;
}

static int open_in(const struct directory *directory, const char *name, int flags) {
    for (bool raised = false;;) {
        const int fd = openat(directory ? directory->fd : AT_FDCWD, name,
                              O_RDONLY | O_NOCTTY | O_CLOEXEC | flags);
        const int error = errno;
        if (fd < 0 && error == EMFILE && !raised && raise_descriptor_limit()) {
            raised = true;
        } else if (fd >= 0 || error != EINTR) {
            errno = error;
            return fd;
        }
    }
}

int entry_open(const struct entry *entry) {
    return open_in(entry->directory, entry->name, entry->follows_links ? 0 : O_NOFOLLOW);
}

void entry_free(struct entry *entry) {
    directory_release(entry->directory);
    free(entry->path);
}

// Completes an entry for walk->path, and returns true.
static bool yield(struct walk *walk, struct entry *entry, enum entry_kind kind, int error) {
    entry->kind = kind;
    entry->error = error;
    entry->path = copy_string(buffer_string(&walk->path), walk->path.count);
    directory_hold(entry->directory);
    return true;
}

static bool is_ancestor(const struct walk *walk, const struct stat *status) {
    for (size_t i = 0; i < walk->levels.count; i++) {
        const struct level *level = &walk->levels.items[i];
        if (level->device == status->st_dev && level->inode == status->st_ino) {
            return true;
        }
    }
    return false;
}

// Leaves exactly one slash at the end of a path that is not empty.
static void end_with_slash(struct buffer *path) {
    while (path->count > 2 && memcmp(path->items + path->count - 2, "//", 2) == 0) {
        path->count--;
    }
    if (path->count > 0 && path->items[path->count - 1] != '/') {
        buffer_add_byte(path, '/');
    }
}

// These return true if they have made an entry.

static bool descend(struct walk *walk, struct entry *entry) {
    const int fd = open_in(entry->directory, entry->name,
                           O_DIRECTORY | (entry->follows_links ? 0 : O_NOFOLLOW));
    struct directory *directory = fd < 0 ? NULL : directory_read(fd);
    struct stat status;
    if (!directory || fstat(directory->fd, &status) != 0) {
        const int error = errno;
        directory_release(directory);
        return yield(walk, entry, ENTRY_ERROR, error);
    }
    if (is_ancestor(walk, &status)) {
        directory_release(directory);
        return yield(walk, entry, ENTRY_LOOP, 0);
    }
    const bool failed = directory->error && yield(walk, entry, ENTRY_ERROR, directory->error);
    end_with_slash(&walk->path);
    const struct level level = {directory, 0, walk->path.count, status.st_dev, status.st_ino};
    VECTOR_PUSH(&walk->levels, level);
    return failed;
}

static bool visit(struct walk *walk, struct entry *entry, enum file_type type) {
    const struct walk_options *options = walk->options;
    const bool is_operand = !entry->directory;
    int error = 0;
    if (type == FILE_UNKNOWN || (type == FILE_LINK && entry->follows_links)) {
        struct stat status;
        const int flags = entry->follows_links ? 0 : AT_SYMLINK_NOFOLLOW;
        if (fstatat(is_operand ? AT_FDCWD : entry->directory->fd, entry->name, &status, flags) ==
            0) {
            type = file_type_of(status.st_mode);
        } else {
            error = errno;
        }
    }
    const struct globs *globs =
        type == FILE_DIRECTORY ? &options->directory_globs : &options->file_globs;
    if (!(error && is_operand) && globs_exclude(globs, entry->name)) {
        return false;
    }
    if (error) {
        return yield(walk, entry, ENTRY_ERROR, error);
    }
    switch (type) {
    case FILE_REGULAR:
        return yield(walk, entry, ENTRY_REGULAR, 0);
    case FILE_DIRECTORY:
        return options->directories == DIRECTORIES_RECURSE
                   ? descend(walk, entry)
                   : options->directories == DIRECTORIES_READ &&
                         yield(walk, entry, ENTRY_SPECIAL, 0);
    case FILE_DEVICE:
        return (options->devices == DEVICES_READ ||
                (options->devices == DEVICES_READ_OPERANDS && entry->follows_links)) &&
               yield(walk, entry, ENTRY_SPECIAL, 0);
    default:
        return false;
    }
}

static bool visit_operand(struct walk *walk, struct entry *entry) {
    const struct walk_options *options = walk->options;
    const bool implicit = options->operand_count == 0;
    const char *name = implicit ? "-" : options->operands[walk->next_operand];
    walk->next_operand++;
    walk->path.count = 0;
    *entry = (struct entry){.name = name, .follows_links = true};
    if (implicit && options->directories == DIRECTORIES_RECURSE) {
        entry->name = ".";
        return descend(walk, entry);
    }
    buffer_add(&walk->path, bytes_of(name));
    return strcmp(name, "-") == 0 ? yield(walk, entry, ENTRY_STDIN, 0)
                                  : visit(walk, entry, FILE_UNKNOWN);
}

static bool visit_child(struct walk *walk, struct entry *entry) {
    struct level *level = &walk->levels.items[walk->levels.count - 1];
    struct directory *directory = level->directory;
    if (level->next_child == directory->children.count) {
        directory_release(directory);
        walk->levels.count--;
        return false;
    }
    const struct child *child = &directory->children.items[level->next_child++];
    *entry = (struct entry){.directory = directory,
                            .name = (const char *)directory->names.items + child->name,
                            .follows_links = walk->options->follows_links};
    walk->path.count = level->path_size;
    buffer_add(&walk->path, bytes_of(entry->name));
    return visit(walk, entry, child->type);
}

bool walk_next(struct walk *walk, struct entry *entry) {
    while (walk->levels.count > 0 || walk->next_operand < MAX(walk->options->operand_count, 1)) {
        if (walk->levels.count > 0 ? visit_child(walk, entry) : visit_operand(walk, entry)) {
            return true;
        }
    }
    return false;
}
