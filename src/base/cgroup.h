// The quota of CPU time that Linux's control groups give this process. See cgroups(7).
#ifndef PDGREP_BASE_CGROUP_H
#define PDGREP_BASE_CGROUP_H

#include <stddef.h>
#include <stdint.h>

#define NO_QUOTA SIZE_MAX

struct cpu_quota {
    size_t cpus;    // rounded up; or NO_QUOTA
    uint64_t group; // equal for the processes of a machine that share this quota
};

// The tightest quota on the way from the process's own group up to the root, in either version of
// cgroups. The groups are looked for under /sys/fs/cgroup.
struct cpu_quota cgroup_cpu_quota(void);

#endif
