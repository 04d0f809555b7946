// The clock, the CPU count, and pthread calls that only a bug can make fail.
#ifndef PDGREP_BASE_SYSTEM_H
#define PDGREP_BASE_SYSTEM_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

// Seconds since some moment in the past.
double clock_seconds(void);
// The CPUs that this process may use, by its affinity and its cgroup's quota. At least one.
size_t usable_cpus(void);

// Starts the `index`-th helper of the calling thread, counting from one. Returns false if it
// cannot.
bool thread_start(pthread_t *thread, size_t index, void *(*run)(void *), void *argument);

void mutex_init(pthread_mutex_t *mutex);
void mutex_lock(pthread_mutex_t *mutex);
void mutex_unlock(pthread_mutex_t *mutex);
void condition_init(pthread_cond_t *condition);
void condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex);
void condition_wake_all(pthread_cond_t *condition);

#endif
