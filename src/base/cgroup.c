// Each line of /proc/self/cgroup names the process's group in one hierarchy:
//
//   4:cpu,cpuacct:/job/step   version 1, which mounts a hierarchy for each list of controllers
//   0::/job/step              version 2, which has one hierarchy
//
// A group is a directory below its hierarchy's mount point.
#include "base/cgroup.h"

#include "base/system.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define ROOT "/sys/fs/cgroup"

enum version {
    VERSION_1,
    VERSION_2
};

// Takes the text up to a separator off the front, and drops the separator.
static struct bytes take_field(struct bytes *text, uint8_t separator) {
    const struct bytes field = bytes_slice(*text, 0, bytes_find(*text, 0, separator));
    *text = bytes_from(*text, MIN(field.size + 1, text->size));
    return field;
}

static bool has_cpu_controller(struct bytes controllers) {
    while (controllers.size > 0) {
        if (bytes_equal(take_field(&controllers, ','), bytes_of("cpu"))) {
            return true;
        }
    }
    return false;
}

// Returns zero if there is no such directory.
static uint64_t inode_of_directory(struct buffer *path) {
    const int fd = open(buffer_string(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        return 0;
    }
    struct stat status;
    const uint64_t inode = fstat(fd, &status) == 0 ? status.st_ino : 0;
    close(fd);
    return inode;
}

// Extends the path, if that gives a directory. Returns whether it did.
static bool enter(struct buffer *path, struct bytes below) {
    const size_t size = path->count;
    buffer_add_byte(path, '/');
    buffer_add(path, below);
    if (inode_of_directory(path) != 0) {
        return true;
    }
    path->count = size;
    return false;
}

// Reads the two numbers at the start of a group's file. A number that is missing, or a word such as
// "max", reads as zero.
static void read_numbers(struct buffer *group, const char *name, long long numbers[static 2]) {
    const size_t size = group->count;
    struct buffer text = {0};
    buffer_printf(group, "/%s", name);
    read_system_file(buffer_string(group), &text);
    group->count = size;
    char *rest = NULL;
    numbers[0] = strtoll(buffer_string(&text), &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
    free(text.items);
}

static size_t cpus_in(long long quota, long long period) {
    return quota > 0 && period > 0 ? (size_t)((quota - 1) / period + 1) : NO_QUOTA;
}

static size_t cpus_of_group(struct buffer *group, enum version version) {
    long long quota[2];
    if (version == VERSION_2) {
        read_numbers(group, "cpu.max", quota);
        return cpus_in(quota[0], quota[1]);
    }
    long long period[2] = {0};
    read_numbers(group, "cpu.cfs_quota_us", quota);
    if (quota[0] > 0) {
        read_numbers(group, "cpu.cfs_period_us", period);
    }
    return cpus_in(quota[0], period[0]);
}

// Extends the path from a mount point to the group. A container may have only its own part of the
// hierarchy mounted, and so lack the first components of the group's name.
static void enter_group(struct buffer *path, struct bytes name) {
    take_field(&name, '/');
    while (name.size > 0) {
        if (enter(path, name)) {
            return;
        }
        take_field(&name, '/');
    }
}

// Lowers the quota to the tightest one from the group up to the mount point, where `path` starts.
// Among equal quotas the outer group's is kept, since more processes share it.
static void tighten(struct cpu_quota *quota, struct buffer *path, struct bytes group,
                    enum version version) {
    const size_t mount_size = path->count;
    enter_group(path, group);
    for (;;) {
        const size_t cpus = cpus_of_group(path, version);
        if (cpus != NO_QUOTA && cpus <= quota->cpus) {
            *quota = (struct cpu_quota){cpus, inode_of_directory(path)};
        }
        if (path->count <= mount_size) {
            return;
        }
        path->count = bytes_after_last(buffer_bytes(path), path->count, '/') - 1;
    }
}

static void apply_line(struct cpu_quota *quota, struct bytes line) {
    take_field(&line, ':');
    const struct bytes controllers = take_field(&line, ':');
    const struct bytes group = line;
    // A group outside the process's cgroup namespace cannot be seen, and nor can its ancestors.
    if (bytes_equal(group, bytes_of("/..")) || bytes_start_with(group, bytes_of("/../"))) {
        return;
    }
    struct buffer path = {0};
    buffer_add(&path, bytes_of(ROOT));
    if (controllers.size == 0) {
        enter(&path, bytes_of("unified")); // version 2's place where both versions are mounted
        tighten(quota, &path, group, VERSION_2);
    } else if (has_cpu_controller(controllers)) {
        if (!enter(&path, controllers)) {
            buffer_add(&path, bytes_of("/cpu"));
        }
        tighten(quota, &path, group, VERSION_1);
    }
    free(path.items);
}

struct cpu_quota cgroup_cpu_quota(void) {
    struct cpu_quota quota = {.cpus = NO_QUOTA};
    struct buffer text = {0};
    read_system_file("/proc/self/cgroup", &text);
    if (text.count == 0) {
        // Without /proc, the groups at the mount points are the best guess.
        buffer_add(&text, bytes_of("1:cpu:/\n0::/\n"));
    }
    for (struct bytes lines = buffer_bytes(&text); lines.size > 0;) {
        apply_line(&quota, bytes_take_line(&lines));
    }
    free(text.items);
    return quota;
}
