#include "search/ranks/packet_queue.h"

#include "base/message.h"
#include "search/ranks/orders.h"

#include <stdlib.h>

#define LARGEST_MESSAGE MIB

static struct bytes queue_bytes(const struct byte_queue *queue) {
    return bytes_from(buffer_bytes(&queue->bytes), queue->taken);
}

static void queue_drop(struct byte_queue *queue, size_t size) {
    queue->taken += size;
    if (queue->taken > queue->bytes.count / 2) {
        buffer_drop_front(&queue->bytes, queue->taken);
        queue->taken = 0;
    }
}

void packet_sender_add(struct packet_sender *sender, struct bytes packet) {
    message_add_text(&sender->queue.bytes, packet);
}

static void answer_if_asked(struct packet_sender *sender) {
    const struct bytes queued = queue_bytes(&sender->queue);
    if (!sender->is_asked || queued.size == 0) {
        return;
    }
    struct buffer message = {0};
    buffer_add(&message, bytes_slice(queued, 0, MIN(queued.size, LARGEST_MESSAGE)));
    queue_drop(&sender->queue, message.count);
    sender->transport->send(sender->transport, COORDINATOR, message);
    sender->is_asked = false;
}

static void await_order(struct packet_sender *sender) {
    const enum order_kind kind = order_receive_kind(sender->transport);
    sender->is_asked = kind == ORDER_MORE;
    sender->is_finished = kind == ORDER_FINISH;
}

enum flow packet_sender_keep_up(struct packet_sender *sender, size_t most) {
    struct transport *transport = sender->transport;
    while (!sender->is_finished) {
        answer_if_asked(sender);
        const bool is_full = queue_bytes(&sender->queue).size > MAX(most, LARGEST_MESSAGE);
        if (!is_full && !transport->has_message(transport, COORDINATOR)) {
            return FLOW_GO_ON;
        }
        await_order(sender);
    }
    return FLOW_STOP;
}

void packet_sender_finish(struct packet_sender *sender) {
    while (!sender->is_finished) {
        answer_if_asked(sender);
        await_order(sender);
    }
    free(sender->queue.bytes.items);
}

// Asks for more until the queue has this many bytes, and returns all that it has.
static struct bytes await_bytes(struct packet_receiver *receiver, size_t size) {
    struct transport *transport = receiver->transport;
    while (queue_bytes(&receiver->queue).size < size) {
        transport->send(transport, receiver->rank, order_new(ORDER_MORE));
        const struct buffer message = transport->receive(transport, receiver->rank);
        buffer_add(&receiver->queue.bytes, buffer_bytes(&message));
        free(message.items);
    }
    return queue_bytes(&receiver->queue);
}

// In the queue, a packet follows its size.
struct bytes packet_receiver_next(struct packet_receiver *receiver) {
    queue_drop(&receiver->queue, receiver->last_size);
    size_t size = 0;
    struct bytes rest = await_bytes(receiver, sizeof size);
    MESSAGE_TAKE(&rest, size);
    receiver->last_size = sizeof size + size;
    rest = await_bytes(receiver, receiver->last_size);
    return message_take_text(&rest);
}

void packet_receiver_free(struct packet_receiver *receiver) {
    free(receiver->queue.bytes.items);
}
