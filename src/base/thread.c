#include "base/thread.h"

#include "base/cpus.h"
#include "base/stack.h"

static void *enter_thread(void *argument) {
    const struct thread *thread = argument;
    stack_watch_during(thread->stack_size, thread->run, thread->argument);
    return NULL;
}

enum start_cpu {
    START_ON_ANOTHER_CPU,
    START_ANYWHERE
};

static bool start_with(struct thread *thread, pthread_attr_t *attributes, size_t index,
                       enum start_cpu where) {
    if (pthread_attr_setstacksize(attributes, thread->stack_size) != 0) {
        return false;
    }
    if (pthread_attr_setguardsize(attributes, STACK_GUARD_SIZE) != 0) {
        return false;
    }
    if (where == START_ON_ANOTHER_CPU) {
        return start_on_another_cpu(&thread->handle, attributes, index, enter_thread, thread);
    }
    return pthread_create(&thread->handle, attributes, enter_thread, thread) == 0;
}

static bool try_to_start(struct thread *thread, size_t index, enum start_cpu where) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    const bool started = start_with(thread, &attributes, index, where);
    pthread_attr_destroy(&attributes);
    return started;
}

bool thread_start(struct thread *thread, size_t index, void (*run)(void *), void *argument) {
    const struct stack_sizes sizes = stack_sizes_for(index);
    for (size_t size = sizes.wanted; size >= sizes.least; size /= 2) {
        *thread = (struct thread){.stack_size = size, .run = run, .argument = argument};
        if (try_to_start(thread, index, START_ON_ANOTHER_CPU)) {
            return true;
        }
        if (try_to_start(thread, index, START_ANYWHERE)) {
            return true;
        }
    }
    return false;
}

void thread_join(const struct thread *thread) {
    pthread_join(thread->handle, NULL);
}
