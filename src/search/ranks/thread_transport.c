// Threads are one node, so every message is to or from the chief: each helper has two mailboxes.
#include "search/ranks/thread_transport.h"

#include "base/system.h"
#include "search/ranks/rank_worker.h"

#include <stdlib.h>

struct letter {
    struct letter *next;
    struct buffer message;
};

struct mailbox {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    struct letter *first;
    struct letter *last;
};

struct member {
    struct team base;
    struct member *all; // by rank
    const struct search_options *options;
    struct plan *plan;
    struct thread thread;
    struct mailbox orders;
    struct mailbox answers;
};

static struct mailbox *mailbox_between(struct team *team, size_t from, size_t to) {
    struct member *all = ((struct member *)team)->all;
    return from == CHIEF ? &all[to].orders : &all[from].answers;
}

static void post(struct team *team, size_t to, struct buffer message) {
    struct mailbox *box = mailbox_between(team, team->rank, to);
    struct letter *letter = NEW(struct letter);
    letter->message = message;
    mutex_lock(&box->lock);
    *(box->first ? &box->last->next : &box->first) = letter;
    box->last = letter;
    condition_wake_all(&box->filled);
    mutex_unlock(&box->lock);
}

static struct buffer collect(struct team *team, size_t from) {
    struct mailbox *box = mailbox_between(team, from, team->rank);
    mutex_lock(&box->lock);
    while (!box->first) {
        condition_wait(&box->filled, &box->lock);
    }
    struct letter *letter = box->first;
    box->first = letter->next;
    mutex_unlock(&box->lock);
    const struct buffer message = letter->message;
    free(letter);
    return message;
}

static bool has_mail(struct team *team, size_t from) {
    struct mailbox *box = mailbox_between(team, from, team->rank);
    mutex_lock(&box->lock);
    const bool has_any = box->first != NULL;
    mutex_unlock(&box->lock);
    return has_any;
}

static void mailbox_init(struct mailbox *box) {
    mutex_init(&box->lock);
    condition_init(&box->filled);
}

static void mailbox_free(struct mailbox *box) {
    pthread_mutex_destroy(&box->lock);
    pthread_cond_destroy(&box->filled);
}

static void run_helper(void *argument) {
    struct member *member = argument;
    helper_serve(&member->base, member->options, member->plan);
}

struct team *thread_team_new(const struct search_options *options, struct plan *plan, size_t size) {
    struct member *all = allocate(size, sizeof *all);
    for (size_t rank = 0; rank < size; rank++) {
        struct member *member = &all[rank];
        *member = (struct member){
            {rank, size, NULL, true, post, collect, has_mail}, all, options, .plan = plan};
        mailbox_init(&member->orders);
        mailbox_init(&member->answers);
        if (rank != CHIEF && !thread_start(&member->thread, rank, run_helper, member)) {
            all[CHIEF].base.size = rank;
            break;
        }
    }
    return &all[CHIEF].base;
}

void thread_team_free(struct team *chief) {
    if (!chief) {
        return;
    }
    struct member *all = (struct member *)chief;
    team_send_all(chief, order_new(ORDER_DISMISS));
    for (size_t rank = 0; rank < chief->size; rank++) {
        if (rank != CHIEF) {
            thread_join(&all[rank].thread);
        }
        mailbox_free(&all[rank].orders);
        mailbox_free(&all[rank].answers);
    }
    free(all);
}
