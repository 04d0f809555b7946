#include "search/hint.h"

#include "base/message.h"

bool hint_is_open(const struct hint_log *log, const struct hints *hints, enum hint_cause cause) {
    return !((atomic_load(&log->causes) | hints->causes) & 1U << cause);
}

void hints_propose(struct hints *hints, enum hint_cause cause, struct bytes line) {
    hints->causes |= 1U << cause;
    MESSAGE_ADD(&hints->records, cause);
    message_add_text(&hints->records, line);
}

void hints_give(struct hint_log *log, struct hints *hints, struct buffer *messages) {
    for (struct bytes rest = buffer_bytes(&hints->records); rest.size > 0;) {
        enum hint_cause cause = HINT_COMPRESSION;
        MESSAGE_TAKE(&rest, cause);
        const struct bytes line = message_take_text(&rest);
        const unsigned given = atomic_fetch_or(&log->causes, 1U << cause);
        if (!(given & 1U << cause)) {
            buffer_add(messages, line);
        }
    }
    hints->records.count = 0;
}
