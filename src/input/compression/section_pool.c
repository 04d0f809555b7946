#include "input/compression/section_pool.h"

#include "base/system.h"
#include "base/thread.h"

#include <stdlib.h>

struct section_thread {
    struct section_pool *pool;
    struct section_decoder decoder;
    struct thread thread;
};

struct section_pool {
    struct section_thread *threads; // the first is the owner
    size_t most_threads;
    size_t thread_count;
    size_t task_count;
    atomic_bool is_cancelled;

    pthread_mutex_t lock; // for the list, and the stages of its tasks
    pthread_cond_t task_added;
    pthread_cond_t task_finished;
    struct section_task *oldest;
    struct section_task *newest;
    struct section_task *first_waiting; // all after it wait too
};

static enum section_stage decode(struct section_decoder *decoder, struct section_task *task) {
    if (!decoder->state) {
        decoder->state = decoder->codec->begin(decoder->library);
    }
    const size_t input_size = task->section.input_end;
    const size_t room = task->capacity - input_size;
    struct codec_buffers buffers = {
        .in = {task->memory, input_size}, .out = task->memory + input_size, .room = room};
    if (!decoder->codec->decode_section(decoder, &task->section, &buffers)) {
        return buffers.room == 0 ? SECTION_LACKS_ROOM : SECTION_HAS_FAILED;
    }
    task->text = (struct bytes){task->memory + input_size, room - buffers.room};
    return SECTION_IS_DECODED;
}

// The caller holds the lock, which is released during the work.
static void decode_first_waiting(struct section_thread *self) {
    struct section_pool *pool = self->pool;
    struct section_task *task = pool->first_waiting;
    pool->first_waiting = task->next;
    task->stage = SECTION_IS_TAKEN;
    mutex_unlock(&pool->lock);
    const enum section_stage stage = decode(&self->decoder, task);
    mutex_lock(&pool->lock);
    task->stage = stage;
    condition_wake_all(&pool->task_finished);
}

static void decode_until_cancelled(void *argument) {
    struct section_thread *self = argument;
    struct section_pool *pool = self->pool;
    mutex_lock(&pool->lock);
    while (!atomic_load(&pool->is_cancelled)) {
        if (pool->first_waiting) {
            decode_first_waiting(self);
        } else {
            condition_wait(&pool->task_added, &pool->lock);
        }
    }
    mutex_unlock(&pool->lock);
}

struct section_pool *section_pool_new(struct loaded_codec codec, size_t threads) {
    struct section_pool *pool = NEW(struct section_pool);
    pool->threads = allocate(threads, sizeof *pool->threads);
    pool->most_threads = threads;
    pool->thread_count = 1;
    for (size_t i = 0; i < threads; i++) {
        pool->threads[i] =
            (struct section_thread){.pool = pool,
                                    .decoder = {.codec = codec.codec,
                                                .library = codec.library,
                                                .is_cancelled = &pool->is_cancelled}};
    }
    mutex_init(&pool->lock);
    condition_init(&pool->task_added);
    condition_init(&pool->task_finished);
    return pool;
}

struct section_task *section_pool_free(struct section_pool *pool) {
    mutex_lock(&pool->lock);
    atomic_store(&pool->is_cancelled, true);
    condition_wake_all(&pool->task_added);
    mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->thread_count; i++) {
        const struct section_thread *thread = &pool->threads[i];
        if (i > 0) {
            thread_join(&thread->thread);
        }
        if (thread->decoder.state) {
            thread->decoder.codec->end(thread->decoder.state);
        }
    }
    struct section_task *left = pool->oldest;
    pthread_cond_destroy(&pool->task_finished);
    pthread_cond_destroy(&pool->task_added);
    pthread_mutex_destroy(&pool->lock);
    free(pool->threads);
    free(pool);
    return left;
}

static void start_thread(struct section_pool *pool) {
    struct section_thread *thread = &pool->threads[pool->thread_count];
    if (thread_start(&thread->thread, pool->thread_count, decode_until_cancelled, thread)) {
        pool->thread_count++;
    } else {
        pool->most_threads = pool->thread_count;
    }
}

void section_pool_add(struct section_pool *pool, struct section_task *task) {
    task->stage = SECTION_WAITS;
    task->next = NULL;
    mutex_lock(&pool->lock);
    if (pool->oldest) {
        pool->newest->next = task;
    } else {
        pool->oldest = task;
    }
    pool->newest = task;
    if (!pool->first_waiting) {
        pool->first_waiting = task;
    }
    condition_wake_one(&pool->task_added);
    mutex_unlock(&pool->lock);
    pool->task_count++;
    if (pool->thread_count < MIN(pool->task_count, pool->most_threads)) {
        start_thread(pool);
    }
}

const struct section_task *section_pool_oldest(const struct section_pool *pool) {
    return pool->oldest;
}

struct section_task *section_pool_remove(struct section_pool *pool) {
    mutex_lock(&pool->lock);
    struct section_task *task = pool->oldest;
    while (task->stage == SECTION_IS_TAKEN) {
        if (pool->first_waiting) {
            decode_first_waiting(&pool->threads[0]);
        } else {
            condition_wait(&pool->task_finished, &pool->lock);
        }
    }
    if (pool->first_waiting == task) {
        pool->first_waiting = task->next;
    }
    pool->oldest = task->next;
    mutex_unlock(&pool->lock);
    pool->task_count--;
    return task;
}
