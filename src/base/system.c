#include "base/system.h"

#include "base/cpus.h"
#include "base/stack.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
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

static void *enter_thread(void *argument) {
    const struct thread *thread = argument;
    stack_watch_during(thread->stack_size, thread->run, thread->argument);
    return NULL;
}

enum start_cpu {
    START_ON_ANOTHER_CPU,
    START_ANYWHERE
};

static bool try_to_start(struct thread *thread, size_t index, enum start_cpu where) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    bool started = false;
    if (pthread_attr_setstacksize(&attributes, thread->stack_size) == 0 &&
        pthread_attr_setguardsize(&attributes, STACK_GUARD_SIZE) == 0) {
        started =
            where == START_ON_ANOTHER_CPU
                ? start_on_another_cpu(&thread->handle, &attributes, index, enter_thread, thread)
                : pthread_create(&thread->handle, &attributes, enter_thread, thread) == 0;
    }
    pthread_attr_destroy(&attributes);
    return started;
}

bool thread_start(struct thread *thread, size_t index, void (*run)(void *), void *argument) {
    const struct stack_sizes sizes = stack_sizes_for(index);
    for (size_t size = sizes.wanted; size >= sizes.least; size /= 2) {
        *thread = (struct thread){.stack_size = size, .run = run, .argument = argument};
        if (try_to_start(thread, index, START_ON_ANOTHER_CPU) ||
            try_to_start(thread, index, START_ANYWHERE)) {
            return true;
        }
    }
    return false;
}

void thread_join(const struct thread *thread) {
    pthread_join(thread->handle, NULL);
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
    // Our locks are held for well under the cost of a sleep and a wake-up, so try first.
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

void condition_wake_all(pthread_cond_t *condition) {
    check(pthread_cond_broadcast(condition));
}
