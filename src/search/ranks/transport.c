#include "search/ranks/transport.h"

#include "base/message.h"

#include <stdlib.h>

struct buffer order_new(enum order_kind kind) {
    struct buffer message = {0};
    MESSAGE_ADD(&message, kind);
    return message;
}

void transport_send_all(struct transport *transport, struct buffer message) {
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer copy = {0};
        buffer_add(&copy, buffer_bytes(&message));
        transport->send(transport, rank, copy);
    }
    free(message.items);
}
