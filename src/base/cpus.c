#include "base/cpus.h"

#include "base/cgroup.h"
#include "base/memory.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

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
    const size_t quota = cgroup_cpu_quota().cpus;
    return MIN(scheduled, quota);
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
