#include "search/ranks/message_list.h"

#include <stdlib.h>

struct listed_message {
    struct listed_message *next;
    struct buffer message;
};

void message_list_add(struct message_list *list, struct buffer message) {
    struct listed_message *listed = NEW(struct listed_message);
    listed->message = message;
    if (list->first) {
        list->last->next = listed;
    } else {
        list->first = listed;
    }
    list->last = listed;
}

bool message_list_take(struct message_list *list, struct buffer *message) {
    struct listed_message *listed = list->first;
    if (!listed) {
        return false;
    }
    list->first = listed->next;
    *message = listed->message;
    free(listed);
    return true;
}

void message_list_free(struct message_list *list) {
    for (struct buffer message; message_list_take(list, &message);) {
        free(message.items);
    }
}
