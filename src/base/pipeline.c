#include "base/pipeline.h"

#include "base/invariant.h"
#include "base/memory.h"
#include "base/system.h"
#include "base/thread.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#define NO_SLOT SIZE_MAX

struct pipeline_worker {
    struct shared *shared;
    size_t index;
    struct thread thread;
    pthread_cond_t slot_freed;
};

struct shared {
    const struct pipeline *pipeline;
    size_t slot_count;
    struct pipeline_worker *workers;
    bool has_started; // the other threads; only the first worker uses it
    size_t started;   // workers, with the first; only the first uses it
    atomic_bool stopped;

    pthread_mutex_t claim_lock;
    uint64_t claimed;
    bool exhausted;

    pthread_mutex_t commit_lock;
    bool *busy;       // by slot
    size_t *finished; // by task number, modulo the slot count: a slot, or NO_SLOT
    uint64_t committed;
    bool committing;
};

static void work_until_done(void *argument);

// Returns NO_SLOT after a stop. The caller holds the commit lock.
static size_t await_slot(struct pipeline_worker *worker) {
    struct shared *shared = worker->shared;
    const size_t count = shared->pipeline->slots_per_worker;
    while (!atomic_load(&shared->stopped)) {
        for (size_t slot = worker->index * count; slot < (worker->index + 1) * count; slot++) {
            if (!shared->busy[slot]) {
                shared->busy[slot] = true;
                return slot;
            }
        }
        condition_wait(&worker->slot_freed, &shared->commit_lock);
    }
    return NO_SLOT;
}

static bool claim(struct shared *shared, size_t slot, uint64_t *number) {
    const struct pipeline *pipeline = shared->pipeline;
    mutex_lock(&shared->claim_lock);
    bool claimed = false;
    if (!shared->exhausted && !atomic_load(&shared->stopped)) {
        claimed = pipeline->claim(pipeline->self, slot);
    }
    shared->exhausted = !claimed;
    *number = shared->claimed++;
    mutex_unlock(&shared->claim_lock);
    return claimed;
}

static void stop(struct shared *shared) {
    const struct pipeline *pipeline = shared->pipeline;
    atomic_store(&shared->stopped, true);
    for (size_t i = 0; i < pipeline->workers; i++) {
        condition_wake_all(&shared->workers[i].slot_freed);
    }
    if (pipeline->interrupt) {
        pipeline->interrupt(pipeline->self);
    }
}

// The caller holds the commit lock, which is released during each commit.
static void commit_ready_tasks(const struct pipeline_worker *worker) {
    struct shared *shared = worker->shared;
    const struct pipeline *pipeline = shared->pipeline;
    shared->committing = true;
    while (!atomic_load(&shared->stopped)) {
        size_t *next = &shared->finished[shared->committed % shared->slot_count];
        const size_t slot = *next;
        if (slot == NO_SLOT) {
            break;
        }
        mutex_unlock(&shared->commit_lock);
        const bool goes_on = pipeline->commit(pipeline->self, slot, worker->index);
        mutex_lock(&shared->commit_lock);
        *next = NO_SLOT;
        shared->committed++;
        ASSERT(shared->busy[slot]);
        shared->busy[slot] = false;
        condition_wake_all(&shared->workers[slot / pipeline->slots_per_worker].slot_freed);
        if (!goes_on) {
            stop(shared);
        }
    }
    shared->committing = false;
}

static void start_threads_if_wanted(struct shared *shared) {
    const struct pipeline *pipeline = shared->pipeline;
    if (pipeline->wants_threads && !pipeline->wants_threads(pipeline->self)) {
        return;
    }
    shared->has_started = true;
    while (shared->started < pipeline->workers) {
        struct pipeline_worker *worker = &shared->workers[shared->started];
        if (!thread_start(&worker->thread, shared->started, work_until_done, worker)) {
            return;
        }
        shared->started++;
    }
}

static void work_until_done(void *argument) {
    struct pipeline_worker *worker = argument;
    struct shared *shared = worker->shared;
    const struct pipeline *pipeline = shared->pipeline;
    mutex_lock(&shared->commit_lock);
    for (;;) {
        const size_t slot = await_slot(worker);
        mutex_unlock(&shared->commit_lock);
        if (slot == NO_SLOT) {
            return;
        }
        uint64_t number = 0;
        if (!claim(shared, slot, &number)) {
            return;
        }
        if (worker->index == 0 && !shared->has_started) {
            start_threads_if_wanted(shared);
        }
        pipeline->work(pipeline->self, slot, worker->index);
        mutex_lock(&shared->commit_lock);
        ASSERT(number - shared->committed < shared->slot_count); // each claimed task has a slot
        ASSERT(shared->finished[number % shared->slot_count] == NO_SLOT);
        shared->finished[number % shared->slot_count] = slot;
        if (!shared->committing) {
            commit_ready_tasks(worker);
        }
    }
}

static void run_alone(const struct pipeline *pipeline) {
    while (pipeline->claim(pipeline->self, 0)) {
        pipeline->work(pipeline->self, 0, 0);
        if (!pipeline->commit(pipeline->self, 0, 0)) {
            return;
        }
    }
}

void pipeline_run(const struct pipeline *pipeline) {
    if (pipeline->workers == 1) {
        run_alone(pipeline);
        return;
    }
    const size_t slots = pipeline->workers * pipeline->slots_per_worker;
    struct shared shared = {.pipeline = pipeline,
                            .slot_count = slots,
                            .workers = allocate(pipeline->workers, sizeof(struct pipeline_worker)),
                            .started = 1,
                            .busy = allocate_zeroed(slots, sizeof(bool)),
                            .finished = allocate(slots, sizeof(size_t))};
    mutex_init(&shared.claim_lock);
    mutex_init(&shared.commit_lock);
    for (size_t slot = 0; slot < slots; slot++) {
        shared.finished[slot] = NO_SLOT;
    }
    for (size_t i = 0; i < pipeline->workers; i++) {
        shared.workers[i] = (struct pipeline_worker){.shared = &shared, .index = i};
        condition_init(&shared.workers[i].slot_freed);
    }
    work_until_done(&shared.workers[0]);
    for (size_t i = 1; i < shared.started; i++) {
        thread_join(&shared.workers[i].thread);
    }
    for (size_t i = 0; i < pipeline->workers; i++) {
        pthread_cond_destroy(&shared.workers[i].slot_freed);
    }
    pthread_mutex_destroy(&shared.claim_lock);
    pthread_mutex_destroy(&shared.commit_lock);
    free(shared.workers);
    free(shared.busy);
    free(shared.finished);
}
