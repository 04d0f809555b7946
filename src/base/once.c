#include "base/once.h"

#include "base/system.h"

#include <stdlib.h>

struct once *once_new(void) {
    struct once *once = NEW(struct once);
    mutex_init(&once->lock);
    return once;
}

void once_free(struct once *once) {
    if (!once) {
        return;
    }
    if (once->value) {
        once->free_value(once->value);
    }
    pthread_mutex_destroy(&once->lock);
    free(once);
}

void *once_get(struct once *once, void *(*make)(const void *argument), const void *argument,
               void (*free_value)(void *value)) {
    mutex_lock(&once->lock);
    if (!once->value) {
        once->value = make(argument);
        once->free_value = free_value;
    }
    void *value = once->value;
    mutex_unlock(&once->lock);
    return value;
}
