#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static double seconds_of(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double clock_seconds(void) {
    return seconds_of(CLOCK_MONOTONIC);
}

void sleep_seconds(double seconds) {
    nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
}

double thread_seconds(void) {
    return seconds_of(CLOCK_THREAD_CPUTIME_ID);
}

int open_for_reading(int parent, const char *name, int flags) {
    for (;;) {
        const int fd = openat(parent, name, O_RDONLY | O_NOCTTY | O_CLOEXEC | flags);
        if (fd >= 0 || errno != EINTR) {
            return fd;
        }
    }
}

int write_fully(int fd, struct bytes text) {
    while (text.size > 0) {
        const ssize_t written = write(fd, text.data, text.size);
        if (written >= 0) {
            text = bytes_from(text, (size_t)written);
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

void read_system_file(const char *path, struct buffer *text) {
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return;
    }
    for (;;) {
        VECTOR_RESERVE(text, KIB);
        const ssize_t size = read(fd, text->items + text->count, text->capacity - text->count);
        if (size > 0) {
            text->count += (size_t)size;
        } else if (size == 0 || errno != EINTR) {
            break;
        }
    }
    close(fd);
}

static void check(int error) {
    if (error == ENOMEM || error == EAGAIN) {
        out_of_memory();
    }
    if (error) {
        abort();
    }
}

void mutex_init(pthread_mutex_t *mutex) {
    check(pthread_mutex_init(mutex, NULL));
}

void mutex_lock(pthread_mutex_t *mutex) {
    // Locks here are held for less time than a sleep and a wake-up take, so spin a little first.
    for (int attempt = 0; attempt < 100; attempt++) {
        if (pthread_mutex_trylock(mutex) == 0) {
            return;
        }
    }
    check(pthread_mutex_lock(mutex));
}

void mutex_unlock(pthread_mutex_t *mutex) {
    check(pthread_mutex_unlock(mutex));
}

void condition_init(pthread_cond_t *condition) {
    check(pthread_cond_init(condition, NULL));
}

void condition_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
    check(pthread_cond_wait(condition, mutex));
}

void condition_wake_one(pthread_cond_t *condition) {
    check(pthread_cond_signal(condition));
}

void condition_wake_all(pthread_cond_t *condition) {
    check(pthread_cond_broadcast(condition));
}
