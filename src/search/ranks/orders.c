#include "search/ranks/orders.h"

#include "base/message.h"

#include <stdlib.h>

struct buffer order_new(enum order_kind kind) {
    struct buffer message = {0};
    MESSAGE_ADD(&message, kind);
    return message;
}

void order_send_all(struct transport *transport, struct buffer message) {
    for (size_t rank = 1; rank < transport->size; rank++) {
        struct buffer copy = {0};
        buffer_add(&copy, buffer_bytes(&message));
        transport->send(transport, rank, copy);
    }
    free(message.items);
}

struct order order_receive(struct transport *transport) {
    struct order order = {.message = transport->receive(transport, COORDINATOR)};
    order.rest = buffer_bytes(&order.message);
    MESSAGE_TAKE(&order.rest, order.kind);
    return order;
}

enum order_kind order_receive_kind(struct transport *transport) {
    const struct order order = order_receive(transport);
    free(order.message.items);
    return order.kind;
}

void pack_failure(const struct outcome *outcome, struct buffer *message) {
    MESSAGE_ADD(message, outcome->failed);
    message_add_text(message, buffer_bytes(&outcome->messages));
}

enum flow unpack_failure(struct outcome *outcome, struct bytes *message) {
    bool failed = false;
    MESSAGE_TAKE(message, failed);
    buffer_add(&outcome->messages, message_take_text(message));
    outcome->failed |= failed;
    outcome->is_fatal |= failed;
    return failed ? FLOW_FAIL : FLOW_GO_ON;
}
