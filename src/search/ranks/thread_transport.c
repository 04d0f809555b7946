// Threads are one node, so every message is to or from the coordinator: each rank worker has one
// queue of orders, and one of answers.
#include "search/ranks/thread_transport.h"

#include "base/system.h"
#include "base/thread.h"
#include "search/ranks/message_list.h"
#include "search/ranks/orders.h"
#include "search/ranks/rank_worker.h"

#include <stdlib.h>

struct message_queue {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    struct message_list messages;
};

struct thread_rank {
    struct transport base;
    struct thread_rank *all; // by rank
    const struct search_options *options;
    struct plan *plan;
    struct thread thread;
    struct message_queue orders;
    struct message_queue answers;
};

static struct message_queue *queue_between(struct transport *transport, size_t from, size_t to) {
    struct thread_rank *all = ((struct thread_rank *)transport)->all;
    return from == COORDINATOR ? &all[to].orders : &all[from].answers;
}

static void send_message(struct transport *transport, size_t to, struct buffer message) {
    struct message_queue *queue = queue_between(transport, transport->rank, to);
    mutex_lock(&queue->lock);
    message_list_add(&queue->messages, message);
    condition_wake_all(&queue->filled);
    mutex_unlock(&queue->lock);
}

static struct buffer receive_message(struct transport *transport, size_t from) {
    struct message_queue *queue = queue_between(transport, from, transport->rank);
    mutex_lock(&queue->lock);
    struct buffer message;
    while (!message_list_take(&queue->messages, &message)) {
        condition_wait(&queue->filled, &queue->lock);
    }
    mutex_unlock(&queue->lock);
    return message;
}

static bool has_message(struct transport *transport, size_t from) {
    struct message_queue *queue = queue_between(transport, from, transport->rank);
    mutex_lock(&queue->lock);
    const bool has_any = !message_list_is_empty(&queue->messages);
    mutex_unlock(&queue->lock);
    return has_any;
}

static void queue_init(struct message_queue *queue) {
    mutex_init(&queue->lock);
    condition_init(&queue->filled);
}

static void queue_free(struct message_queue *queue) {
    pthread_mutex_destroy(&queue->lock);
    pthread_cond_destroy(&queue->filled);
}

static void run_rank_worker(void *argument) {
    struct thread_rank *thread_rank = argument;
    rank_worker_serve(&thread_rank->base, thread_rank->options, thread_rank->plan);
}

struct transport *thread_transport_new(const struct search_options *options, struct plan *plan,
                                       size_t size) {
    struct thread_rank *all = allocate(size, sizeof *all);
    for (size_t rank = 0; rank < size; rank++) {
        struct thread_rank *thread_rank = &all[rank];
        *thread_rank = (struct thread_rank){.base = {.rank = rank,
                                                     .size = size,
                                                     .is_threads = true,
                                                     .send = send_message,
                                                     .receive = receive_message,
                                                     .has_message = has_message},
                                            .all = all,
                                            .options = options,
                                            .plan = plan};
        queue_init(&thread_rank->orders);
        queue_init(&thread_rank->answers);
        if (rank == COORDINATOR) {
            continue;
        }
        if (!thread_start(&thread_rank->thread, rank, run_rank_worker, thread_rank)) {
            all[COORDINATOR].base.size = rank;
            break;
        }
    }
    return &all[COORDINATOR].base;
}

void thread_transport_free(struct transport *coordinator) {
    if (!coordinator) {
        return;
    }
    struct thread_rank *all = (struct thread_rank *)coordinator;
    order_send_all(coordinator, order_new(ORDER_DISMISS));
    for (size_t rank = 0; rank < coordinator->size; rank++) {
        if (rank != COORDINATOR) {
            thread_join(&all[rank].thread);
        }
        queue_free(&all[rank].orders);
        queue_free(&all[rank].answers);
    }
    free(all);
}
