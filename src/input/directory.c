#include "input/directory.h"

#include "base/invariant.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

// GNU grep reads names in batches, and sorts a large batch by inode, which saves seeks on a disk.
#define BATCH_SIZE 100000
#define LARGEST_UNSORTED_BATCH 10000

enum file_type file_type_of(mode_t mode) {
    if (S_ISREG(mode)) {
        return FILE_REGULAR;
    }
    if (S_ISDIR(mode)) {
        return FILE_DIRECTORY;
    }
    return S_ISLNK(mode) ? FILE_LINK : FILE_DEVICE;
}

static enum file_type type_in(const struct dirent *entry) {
#ifdef DTTOIF
    return entry->d_type == DT_UNKNOWN ? FILE_UNKNOWN : file_type_of((mode_t)DTTOIF(entry->d_type));
#else
    (void)entry;
    return FILE_UNKNOWN;
#endif
}

static bool has_seek_time(int fd) {
#ifdef __linux__
    const uint32_t cifs = 0xFF534D42;
    struct statfs system;
    if (fstatfs(fd, &system) != 0) {
        return true;
    }
    return system.f_type != TMPFS_MAGIC && system.f_type != NFS_SUPER_MAGIC &&
           (uint32_t)system.f_type != cifs;
#else
    (void)fd;
    return true;
#endif
}

static int compare_inodes(const void *left, const void *right) {
    const struct child *a = left;
    const struct child *b = right;
    if (a->inode != b->inode) {
        return a->inode < b->inode ? -1 : 1;
    }
    if (a->name != b->name) {
        return a->name < b->name ? -1 : 1;
    }
    return 0;
}

static void sort_large_batches(struct children *children, int fd) {
    for (size_t first = 0; first < children->count; first += BATCH_SIZE) {
        const size_t count = MIN(children->count - first, BATCH_SIZE);
        if (count > LARGEST_UNSORTED_BATCH && has_seek_time(fd)) {
            qsort(children->items + first, count, sizeof(struct child), compare_inodes);
        }
    }
}

static int read_children(DIR *stream, struct children *children) {
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(stream);
        if (!entry) {
            return errno;
        }
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            const struct child child = {children->names.count, entry->d_ino, type_in(entry)};
            VECTOR_PUSH(children, child);
            buffer_add(&children->names, bytes_of(entry->d_name));
            buffer_add_byte(&children->names, '\0');
        }
    }
}

int directory_read(struct directory *directory, struct children *children) {
    ASSERT(!directory->stream && children->count == 0);
    directory->stream = fdopendir(directory->fd);
    if (!directory->stream) {
        return errno;
    }
    const int error = read_children(directory->stream, children);
    sort_large_batches(children, directory->fd);
    return error;
}

void children_free(struct children *children) {
    free(children->items);
    free(children->names.items);
}

struct directory *directory_new(int fd) {
    struct directory *directory = NEW(struct directory);
    directory->fd = fd;
    atomic_init(&directory->holders, 1);
    return directory;
}

struct directory *directory_hold(struct directory *directory) {
    if (directory) {
        atomic_fetch_add(&directory->holders, 1);
    }
    return directory;
}

void directory_release(struct directory *directory) {
    if (!directory) {
        return;
    }
    if (atomic_fetch_sub(&directory->holders, 1) == 1) {
        if (directory->stream) {
            closedir(directory->stream);
        } else {
            close(directory->fd);
        }
        free(directory);
    }
}
