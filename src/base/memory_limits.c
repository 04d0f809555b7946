#include "base/memory_limits.h"

#include "base/system.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

static size_t soft_size(struct rlimit limit) {
    return limit.rlim_cur == RLIM_INFINITY ? SIZE_MAX : (size_t)MIN(limit.rlim_cur, SIZE_MAX);
}

size_t stack_limit(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_STACK, &limit) == 0 ? soft_size(limit) : SIZE_MAX;
}

static uint64_t physical_memory(void) {
    return (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
}

// If Linux is told never to overcommit, even untouched pages count as memory.
static size_t commit_limit(void) {
    struct buffer mode = {0};
    read_system_file("/proc/sys/vm/overcommit_memory", &mode);
    const bool is_strict = bytes_start_with(buffer_bytes(&mode), bytes_of("2"));
    free(mode.items);
    const uint64_t limit = is_strict ? physical_memory() / 2 : UINT64_MAX; // Linux's default ratio
    return (size_t)MIN(limit, SIZE_MAX);
}

size_t address_space(void) {
    struct rlimit limit;
    const size_t total = getrlimit(RLIMIT_AS, &limit) == 0 ? soft_size(limit) : SIZE_MAX;
    const size_t data = getrlimit(RLIMIT_DATA, &limit) == 0 ? soft_size(limit) : SIZE_MAX;
    const size_t committed = commit_limit();
    return MIN(total, MIN(data, committed));
}

size_t usable_memory(void) {
    const size_t mappable = address_space();
    const uint64_t physical = physical_memory();
    return (size_t)MIN(mappable, physical);
}
