// A value that is made by the first thread to need it, and then shared. Other threads that need it
// meanwhile wait.
#ifndef PDGREP_BASE_ONCE_H
#define PDGREP_BASE_ONCE_H

#include <pthread.h>

struct once {
    pthread_mutex_t lock;
    void *value; // or NULL
    void (*free_value)(void *value);
};

struct once *once_new(void);
// Frees the value too, if it has been made.
void once_free(struct once *once);

void *once_get(struct once *once, void *(*make)(const void *argument), const void *argument,
               void (*free_value)(void *value));

#endif
