#include "base/system.h"

#include "base/cpus.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define SIGNAL_STACK_SIZE (64 * KIB)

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

void with_signal_stack(void (*run)(void *), void *argument) {
    char room[SIGNAL_STACK_SIZE];
    stack_t old;
    const bool changed = sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, &old) == 0;
    run(argument);
    if (changed) {
        sigaltstack(&old, NULL);
    }
}

static void *enter_thread(void *argument) {
    const struct thread *thread = argument;
    with_signal_stack(thread->run, thread->argument);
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
    const bool started =
        where == START_ON_ANOTHER_CPU
            ? start_on_another_cpu(&thread->handle, &attributes, index, enter_thread, thread)
            : pthread_create(&thread->handle, &attributes, enter_thread, thread) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

bool thread_start(struct thread *thread, size_t index, void (*run)(void *), void *argument) {
    *thread = (struct thread){.run = run, .argument = argument};
    return try_to_start(thread, index, START_ON_ANOTHER_CPU) ||
           try_to_start(thread, index, START_ANYWHERE);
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
