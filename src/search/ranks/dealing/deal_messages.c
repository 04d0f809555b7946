#include "search/ranks/dealing/deal_messages.h"

#include "base/message.h"
#include "base/system.h"

// The memory in which rank 0 keeps reports, for one rank and for all.
#define LARGEST_SHARE (16 * MIB)
#define SMALLEST_SHARE MIB
#define ALL_SHARES (256 * MIB)

// MPI cannot wait without spinning, and every look takes a CPU from a worker for some 10
// microseconds. A pause is as long as nothing has happened, within these limits.
#define SHORTEST_PAUSE_SECONDS 0.0004
#define LONGEST_PAUSE_SECONDS 0.001

struct buffer deal_message_new(struct deal_header header) {
    struct buffer message = {0};
    MESSAGE_ADD(&message, header);
    return message;
}

struct buffer report_new(struct report_header header) {
    struct buffer message = {0};
    MESSAGE_ADD(&message, header);
    return message;
}

// The structure travels whole, so that a new field cannot be forgotten, but without its pointers.
void outcome_pack(const struct outcome *outcome, struct buffer *message) {
    struct outcome plain = *outcome;
    plain.options = NULL;
    plain.file_name = (struct bytes){0};
    plain.messages = (struct buffer){0};
    plain.hints.proposals = (struct buffer){0};
    MESSAGE_ADD(message, plain);
    message_add_text(message, buffer_bytes(&outcome->messages));
    message_add_text(message, buffer_bytes(&outcome->hints.proposals));
}

// Most outcomes have no text, and then need no memory.
static void take_text(struct bytes *message, struct buffer *into) {
    const struct bytes text = message_take_text(message);
    if (text.size > 0) {
        buffer_add(into, text);
    }
}

struct outcome outcome_unpack(struct bytes *message) {
    struct outcome outcome;
    MESSAGE_TAKE(message, outcome);
    take_text(message, &outcome.messages);
    take_text(message, &outcome.hints.proposals);
    return outcome;
}

size_t share_of_reports(size_t ranks) {
    return MAX(MIN(ALL_SHARES / ranks, LARGEST_SHARE), SMALLEST_SHARE);
}

void pause_since(double last_event) {
    const double quiet = clock_seconds() - last_event;
    sleep_seconds(MIN(MAX(quiet, SHORTEST_PAUSE_SECONDS), LONGEST_PAUSE_SECONDS));
}
