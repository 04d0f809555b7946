#include "base/cpus.h"

#include "base/bytes.h"

#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#define CGROUP_ROOT "/sys/fs/cgroup"

// Reads the start of a file as a C string, which is empty if the file cannot be read.
static const char *read_start(const char *path, char *text, size_t capacity) {
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t size = fd < 0 ? 0 : read(fd, text, capacity - 1);
    if (fd >= 0) {
        close(fd);
    }
    text[MAX(size, 0)] = '\0';
    return text;
}

static size_t cpus_in_quota(long quota, long period) {
    return quota > 0 && period > 0 ? (size_t)((quota + period - 1) / period) : SIZE_MAX;
}

static size_t cgroup_v1_cpus(void) {
    char text[64];
    const long quota =
        strtol(read_start(CGROUP_ROOT "/cpu/cpu.cfs_quota_us", text, sizeof text), NULL, 10);
    if (quota <= 0) {
        return SIZE_MAX;
    }
    read_start(CGROUP_ROOT "/cpu/cpu.cfs_period_us", text, sizeof text);
    return cpus_in_quota(quota, strtol(text, NULL, 10));
}

// The tightest quota on the way from our own group up to the root.
static size_t cgroup_v2_cpus(void) {
    char groups[4096];
    const char *entry = strstr(read_start("/proc/self/cgroup", groups, sizeof groups), "0::/");
    if (!entry) {
        return SIZE_MAX;
    }
    const struct bytes group = {(const uint8_t *)entry + 3, strcspn(entry + 3, "\n")};
    struct buffer path = {0};
    size_t cpus = SIZE_MAX;
    for (size_t end = group.size == 1 ? 0 : group.size;;
         end = bytes_after_last(group, end, '/') - 1) {
        char text[64];
        char *period = NULL;
        path.count = 0;
        buffer_printf(&path, CGROUP_ROOT "%.*s/cpu.max", (int)end, (const char *)group.data);
        const long quota = strtol(read_start(buffer_string(&path), text, sizeof text), &period, 10);
        const size_t allowed = cpus_in_quota(quota, strtol(period, NULL, 10));
        cpus = MIN(cpus, allowed);
        if (end == 0) {
            break;
        }
    }
    free(path.items);
    return cpus;
}

size_t online_cpus(void) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)MAX(online, 1);
}

static size_t scheduled_cpus(void) {
#ifdef HAVE_SCHED_GETAFFINITY
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return (size_t)CPU_COUNT(&allowed);
    }
#endif
    return online_cpus();
}

size_t usable_cpus(void) {
    const size_t scheduled = scheduled_cpus();
    const size_t v1 = cgroup_v1_cpus();
    const size_t v2 = cgroup_v2_cpus();
    return MIN(scheduled, MIN(v1, v2));
}

#ifdef HAVE_PTHREAD_ATTR_SETAFFINITY_NP

struct pin {
    cpu_set_t allowed;
};

// A set of one: the allowed CPU that comes so many steps after `cpu`, going round.
static cpu_set_t cpu_after(const cpu_set_t *allowed, size_t cpu, size_t steps) {
    for (; steps > 0; steps -= CPU_ISSET(cpu, allowed) != 0) {
        cpu = (cpu + 1) % CPU_SETSIZE;
    }
    cpu_set_t chosen;
    CPU_ZERO(&chosen);
    CPU_SET(cpu, &chosen);
    return chosen;
}

// Linux often starts a thread on its parent's CPU, and takes longer to move it than a whole search
// lasts. So each is started on a CPU of its own, and then set free again.
bool start_on_another_cpu(pthread_t *thread, size_t index, void *(*run)(void *), void *argument) {
    cpu_set_t allowed;
    pthread_attr_t attributes;
    const int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        pthread_attr_init(&attributes) != 0) {
        return false;
    }
    const cpu_set_t chosen = cpu_after(&allowed, (size_t)here, index % (size_t)CPU_COUNT(&allowed));
    const bool started = pthread_attr_setaffinity_np(&attributes, sizeof chosen, &chosen) == 0 &&
                         pthread_create(thread, &attributes, run, argument) == 0;
    pthread_attr_destroy(&attributes);
    if (started) {
        pthread_setaffinity_np(*thread, sizeof allowed, &allowed);
    }
    return started;
}

struct pin *pin_to_cpu(size_t index) {
    struct pin *pin = NEW(struct pin);
    if (sched_getaffinity(0, sizeof pin->allowed, &pin->allowed) != 0) {
        free(pin);
        return NULL;
    }
    const cpu_set_t chosen =
        cpu_after(&pin->allowed, CPU_SETSIZE - 1, index % (size_t)CPU_COUNT(&pin->allowed) + 1);
    sched_setaffinity(0, sizeof chosen, &chosen);
    return pin;
}

void unpin(struct pin *pin) {
    if (pin) {
        sched_setaffinity(0, sizeof pin->allowed, &pin->allowed);
        free(pin);
    }
}

#else

bool start_on_another_cpu(pthread_t *thread, size_t index, void *(*run)(void *), void *argument) {
    (void)thread, (void)index, (void)run, (void)argument;
    return false;
}

struct pin *pin_to_cpu(size_t index) {
    (void)index;
    return NULL;
}

void unpin(struct pin *pin) {
    (void)pin;
}

#endif
