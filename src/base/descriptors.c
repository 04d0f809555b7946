#include "base/descriptors.h"

#include "base/memory.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <sys/resource.h>

#define PROBES_PER_CALL 128

// poll flags each descriptor that is not open, so one call examines many.
static size_t count_free_from(size_t first, size_t count) {
    struct pollfd probes[PROBES_PER_CALL];
    for (size_t i = 0; i < count; i++) {
        probes[i] = (struct pollfd){.fd = (int)(first + i)};
    }
    while (poll(probes, (nfds_t)count, 0) < 0 && errno == EINTR) {
    }
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        if (probes[i].revents & POLLNVAL) {
            found++;
        }
    }
    return found;
}

// The process may have inherited any number of open descriptors, anywhere below the limit.
static size_t count_free(rlim_t limit, size_t wanted) {
    const size_t end = (size_t)MIN(limit, INT_MAX);
    size_t found = 0;
    for (size_t first = 0; first < end && found < wanted; first += PROBES_PER_CALL) {
        found += count_free_from(first, MIN(end - first, PROBES_PER_CALL));
    }
    return MIN(found, wanted);
}

size_t descriptors_make_room(size_t wanted) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) {
        return wanted;
    }
    const size_t found = count_free(limit.rlim_cur, wanted);
    if (found == wanted || limit.rlim_cur >= limit.rlim_max) {
        return found;
    }
    limit.rlim_cur += MIN(wanted, limit.rlim_max - limit.rlim_cur);
    if (setrlimit(RLIMIT_NOFILE, &limit) != 0) {
        return found;
    }
    return count_free(limit.rlim_cur, wanted);
}
