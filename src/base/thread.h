// Starts and joins threads.
#ifndef PDGREP_BASE_THREAD_H
#define PDGREP_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

struct thread {
    pthread_t handle;
    size_t stack_size;
    void (*run)(void *);
    void *argument;
};

// Starts the `index`-th of the threads that the caller starts, counting from one. Returns false if
// it cannot. The structure must not move until the thread has been joined. The thread's stack is
// sized and watched as base/stack.h says.
bool thread_start(struct thread *thread, size_t index, void (*run)(void *), void *argument);
void thread_join(const struct thread *thread);

#endif
