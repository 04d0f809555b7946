// The clock, reading and writing, and pthread calls that only a bug can make fail.
#ifndef PDGREP_BASE_SYSTEM_H
#define PDGREP_BASE_SYSTEM_H

#include "base/bytes.h"

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

// Seconds since some moment in the past.
double clock_seconds(void);
void sleep_seconds(double seconds); // fewer than one
// The seconds for which the calling thread has had a CPU.
double thread_seconds(void);
// openat for reading, with further flags. It tries again after a signal.
int open_for_reading(int parent, const char *name, int flags);
// Writes all of the text, and returns zero or an errno.
int write_fully(int fd, struct bytes text);
// Appends a file of /proc or /sys to the text: as much as can be read, which may be nothing.
void read_system_file(const char *path, struct buffer *text);

void mutex_init(pthread_mutex_t *mutex);
void mutex_lock(pthread_mutex_t *mutex);
void mutex_unlock(pthread_mutex_t *mutex);
void condition_init(pthread_cond_t *condition);
void condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex);
void condition_wake_one(pthread_cond_t *condition);
void condition_wake_all(pthread_cond_t *condition);

#endif
