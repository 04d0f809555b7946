// Messages that wait, oldest first. It has no lock of its own.
#ifndef PDGREP_SEARCH_RANKS_MESSAGE_LIST_H
#define PDGREP_SEARCH_RANKS_MESSAGE_LIST_H

#include "base/bytes.h"

// Zeroed, it is empty.
struct message_list {
    struct listed_message *first;
    struct listed_message *last;
};

// Takes over the message's memory.
void message_list_add(struct message_list *list, struct buffer message);
// Takes the oldest message, for the caller to free. Returns false if there is none.
bool message_list_take(struct message_list *list, struct buffer *message);
void message_list_free(struct message_list *list);

static inline bool message_list_is_empty(const struct message_list *list) {
    return list->first == NULL;
}

#endif
