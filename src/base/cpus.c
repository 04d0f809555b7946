#include "base/cpus.h"

#include "base/cgroup.h"
#include "base/invariant.h"

#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

// Far more CPUs than Linux supports. The limit ends the search for the size of its masks.
#define MOST_CPUS ((size_t)1 << 20)

size_t online_cpus(void) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)MAX(online, 1);
}

#ifdef HAVE_SCHED_GETAFFINITY

// A set of CPUs of any size, where a plain cpu_set_t ends at 1,024. The owner frees `set`.
struct mask {
    cpu_set_t *set;
    size_t size; // in bytes
};

static struct mask empty_mask(size_t cpus) {
    const size_t size = CPU_ALLOC_SIZE(cpus);
    return (struct mask){allocate_zeroed(size, 1), size};
}

// Linux refuses a mask that is smaller than its own, and does not say how large that is.
static void add_affinity(struct u32_list *cpus) {
    bool is_too_small = true;
    for (size_t room = CPU_SETSIZE; is_too_small && room <= MOST_CPUS; room *= 2) {
        const struct mask mask = empty_mask(room);
        const bool failed = sched_getaffinity(0, mask.size, mask.set) != 0;
        is_too_small = failed && errno == EINVAL;
        const size_t count = (size_t)CPU_COUNT_S(mask.size, mask.set);
        for (uint32_t cpu = 0; cpus->count < count; cpu++) {
            if (CPU_ISSET_S(cpu, mask.size, mask.set)) {
                u32_push(cpus, cpu);
            }
        }
        free(mask.set);
    }
}

#else

static void add_affinity(struct u32_list *cpus) {
    (void)cpus;
}

#endif

struct u32_list allowed_cpus(void) {
    struct u32_list cpus = {0};
    add_affinity(&cpus);
    if (cpus.count == 0) {
        const size_t online = online_cpus();
        do {
            u32_push(&cpus, (uint32_t)cpus.count);
        } while (cpus.count < online);
    }
    return cpus;
}

size_t usable_cpus(void) {
    const struct u32_list allowed = allowed_cpus();
    const size_t quota = cgroup_cpu_quota().cpus;
    free(allowed.items);
    return MIN(allowed.count, quota);
}

#if defined(HAVE_SCHED_GETAFFINITY) && defined(HAVE_PTHREAD_ATTR_SETAFFINITY_NP)

struct pin {
    struct u32_list allowed;
};

static struct mask mask_of(struct u32_view sorted) {
    ASSERT(sorted.count > 0);
    const struct mask mask = empty_mask((size_t)sorted.items[sorted.count - 1] + 1);
    for (size_t i = 0; i < sorted.count; i++) {
        CPU_SET_S(sorted.items[i], mask.size, mask.set);
    }
    return mask;
}

// A list of just the `index`-th of the CPUs. An index past the last one wraps around.
static struct u32_view one_of(const struct u32_list *cpus, size_t index) {
    return (struct u32_view){&cpus->items[index % cpus->count], 1};
}

static void confine(pthread_t thread, struct u32_view cpus) {
    const struct mask mask = mask_of(cpus);
    pthread_setaffinity_np(thread, mask.size, mask.set);
    free(mask.set);
}

// Linux often starts a thread on its parent's CPU, and takes longer to move it than a whole search
// lasts. So each is started on a CPU of its own, and then set free again.
bool start_on_another_cpu(pthread_t *thread, pthread_attr_t *attributes, size_t index,
                          void *(*run)(void *), void *argument) {
    const int here = sched_getcpu();
    if (here < 0) {
        return false;
    }
    const struct u32_list allowed = allowed_cpus();
    const size_t own_index = u32_lower_bound(u32_all(&allowed), (uint32_t)here);
    const struct mask chosen = mask_of(one_of(&allowed, own_index + index));
    int error = pthread_attr_setaffinity_np(attributes, chosen.size, chosen.set);
    if (!error) {
        error = pthread_create(thread, attributes, run, argument);
    }
    if (!error) {
        confine(*thread, u32_all(&allowed));
    }
    free(chosen.set);
    free(allowed.items);
    return !error;
}

struct pin *pin_to_cpu(size_t index) {
    struct pin *pin = NEW(struct pin);
    pin->allowed = allowed_cpus();
    confine(pthread_self(), one_of(&pin->allowed, index));
    return pin;
}

void unpin(struct pin *pin) {
    if (pin) {
        confine(pthread_self(), u32_all(&pin->allowed));
        free(pin->allowed.items);
        free(pin);
    }
}

#else

bool start_on_another_cpu(pthread_t *thread, pthread_attr_t *attributes, size_t index,
                          void *(*run)(void *), void *argument) {
    (void)thread, (void)attributes, (void)index, (void)run, (void)argument;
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
