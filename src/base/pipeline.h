// Runs tasks on several threads, and takes their results in order.
//
// A task lives in a slot, and passes through three stages:
//
//   claim   one thread at a time, which fixes the order of the tasks
//   work    any number at once
//   commit  one thread at a time, in the order of the claims
//
// There is no coordinating thread. A worker that finishes a task commits every task that is ready,
// its own or not, unless another is doing so already. Each worker owns a few slots, so its buffers
// stay in its own cache. When all of them await their commit, it waits: that is how a slow reader
// of the output holds the workers back, and what bounds memory.
#ifndef PDGREP_BASE_PIPELINE_H
#define PDGREP_BASE_PIPELINE_H

#include <stdbool.h>
#include <stddef.h>

struct pipeline {
    void *self;
    // Returns false when there are no more tasks.
    bool (*claim)(void *self, size_t slot);
    void (*work)(void *self, size_t slot, size_t worker);
    // Returns false to stop. Later tasks may then have been worked on, but are never committed.
    bool (*commit)(void *self, size_t slot, size_t worker);
    // Optional: ends a claim that is waiting, after a stop.
    void (*interrupt)(void *self);
    // Optional: whether the other workers are worth starting. It is asked after each claim, until
    // it says yes.
    bool (*wants_threads)(void *self);

    size_t workers; // the calling thread is the first. Fewer run if threads cannot be started
    size_t slots_per_worker;
};

void pipeline_run(const struct pipeline *pipeline);

#endif
