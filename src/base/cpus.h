// How many CPUs there are to use, and which one a thread runs on. Placing a thread is only a matter
// of speed, and is left to the system where it has no call for it.
#ifndef PDGREP_BASE_CPUS_H
#define PDGREP_BASE_CPUS_H

#include "base/vector.h"

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

// How many CPUs the whole machine has.
size_t online_cpus(void);
// The numbers of the CPUs in the calling thread's affinity mask, in order. At least one. The caller
// frees the list.
struct u32_list allowed_cpus(void);
// How many CPUs this process may use, by its affinity and its cgroup's quota. At least one.
size_t usable_cpus(void);

// Like pthread_create, but the thread starts `index` places after the caller's CPU among the
// allowed ones. Changes the attributes to do so. Returns false if it started nothing.
bool start_on_another_cpu(pthread_t *thread, pthread_attr_t *attributes, size_t index,
                          void *(*run)(void *), void *argument);

// Keeps the calling thread on the `index`-th of its CPUs, until unpin. May return NULL, which unpin
// accepts.
struct pin *pin_to_cpu(size_t index);
// Gives the calling thread back the CPUs that it had before pin_to_cpu, and frees the pin.
void unpin(struct pin *pin);

#endif
