#include "input/gitignore/git_file.h"

#include "base/system.h"
#include "input/gitignore/path_spelling.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

// A text is compiled into many times its size, and no real one comes near this.
#define LARGEST_TEXT (100 * MIB)

// A file as the system's calls take it.
struct location {
    int parent;
    const char *name;
    bool owns_parent;
};

static void location_free(const struct location *location) {
    if (location->owns_parent) {
        close(location->parent);
    }
}

// Moves the parent down by the first directory of the name. Returns zero or an errno.
static int go_down(struct location *location) {
    const size_t size = strcspn(location->name, "/") + 1;
    char *first = copy_string(location->name, size);
    const int fd = open_for_reading(location->parent, first, O_NONBLOCK | O_DIRECTORY);
    const int error = fd < 0 ? errno : 0;
    free(first);
    if (!error) {
        location_free(location);
        const char *rest = location->name + size;
        rest += strspn(rest, "/");
        *location = (struct location){fd, *rest ? rest : ".", true};
    }
    return error;
}

// Gets the file's status, going down until the system can follow the rest of the path. Returns zero
// or an errno.
static int locate(struct location *location, bool follows_link, struct stat *status) {
    const int flags = follows_link ? 0 : AT_SYMLINK_NOFOLLOW;
    while (fstatat(location->parent, location->name, status, flags) != 0) {
        int error = errno;
        if ((error == ENAMETOOLONG || error == ELOOP) && strchr(location->name, '/')) {
            error = go_down(location);
        }
        if (error) {
            return error;
        }
    }
    return 0;
}

int git_file_status(const char *path, struct stat *status) {
    struct location location = {.parent = AT_FDCWD, .name = path};
    const int error = locate(&location, true, status);
    location_free(&location);
    return error;
}

// Reads no more than `size` bytes. Returns zero or an errno.
static int read_up_to(int fd, size_t size, struct buffer *contents) {
    VECTOR_RESERVE(contents, size);
    while (contents->count < size) {
        const ssize_t got = read(fd, contents->items + contents->count, size - contents->count);
        if (got > 0) {
            contents->count += (size_t)got;
        } else if (got == 0) {
            break;
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

// The size is that of the open file, because git may have replaced the one that was located.
// Returns zero or an errno.
static int read_open_file(int fd, enum git_file_kind kind, struct buffer *contents) {
    struct stat status;
    if (fstat(fd, &status) != 0) {
        return errno;
    }
    const size_t largest = kind == GIT_FILE_INDEX ? SIZE_MAX / 2 : LARGEST_TEXT;
    if ((uint64_t)status.st_size > largest) {
        return EFBIG;
    }
    return read_up_to(fd, (size_t)status.st_size, contents);
}

// Returns zero or an errno.
static int read_location(const struct location *location, enum git_file_kind kind,
                         struct buffer *contents) {
    const int flags = kind == GIT_FILE_IN_TREE ? O_NOFOLLOW : 0;
    const int fd = open_for_reading(location->parent, location->name, O_NONBLOCK | flags);
    if (fd < 0) {
        return errno;
    }
    const int error = read_open_file(fd, kind, contents);
    close(fd);
    return error;
}

static bool counts_as_missing(enum git_file_kind kind, int error, const struct stat *status) {
    if (error) {
        return error == ENOENT || error == ENOTDIR ||
               (error == EACCES && kind == GIT_FILE_PERSONAL);
    }
    const bool is_link_or_directory = S_ISLNK(status->st_mode) || S_ISDIR(status->st_mode);
    return S_ISCHR(status->st_mode) || (kind == GIT_FILE_IN_TREE && is_link_or_directory);
}

static bool locate_and_read(struct git_file file, struct location *location,
                            struct buffer *contents, struct git_problems *problems) {
    struct stat status;
    int error = locate(location, file.kind != GIT_FILE_IN_TREE, &status);
    if (counts_as_missing(file.kind, error, &status)) {
        return false;
    }
    if (!error && !S_ISREG(status.st_mode)) {
        git_problems_add(problems, file.path, "not a regular file");
        return false;
    }
    if (!error) {
        error = read_location(location, file.kind, contents);
    }
    if (error) {
        git_problems_add(problems, file.path, strerror(error));
        free(contents->items);
        *contents = (struct buffer){0};
    }
    return !error;
}

bool git_file_read(struct git_file file, struct buffer *contents, struct git_problems *problems) {
    struct location location = {.parent = AT_FDCWD, .name = file.path};
    if (file.directory) {
        location.parent = file.directory->fd;
        location.name += directory_of(bytes_of(file.path)).size;
    }
    const bool is_read = locate_and_read(file, &location, contents, problems);
    location_free(&location);
    return is_read;
}
