#include "search/hints/hint_log.h"

#include "base/message.h"

// The bytes that one run may try. A trial takes a few nanoseconds a byte, so all trials add at most
// about a tenth of a second.
#define TRIAL_BUDGET (32 * MIB)

bool hint_is_open(const struct hint_log *log, const struct proposed_hints *hints,
                  enum hint_cause cause) {
    const unsigned given_or_proposed = atomic_load(&log->causes) | hints->causes;
    return (given_or_proposed & (1U << cause)) == 0;
}

bool hint_log_has_budget(const struct hint_log *log) {
    return atomic_load(&log->bytes_tried) < TRIAL_BUDGET;
}

void proposed_hints_add(struct proposed_hints *hints, enum hint_cause cause,
                        enum hint_condition condition, struct bytes line) {
    hints->causes |= 1U << cause;
    MESSAGE_ADD(&hints->proposals, cause);
    MESSAGE_ADD(&hints->proposals, condition);
    message_add_text(&hints->proposals, line);
}

void hint_log_give(struct hint_log *log, struct proposed_hints *hints, struct buffer *messages) {
    const enum hint_condition met =
        hint_log_has_budget(log) ? HINT_WITHIN_BUDGET : HINT_PAST_BUDGET;
    for (struct bytes rest = buffer_bytes(&hints->proposals); rest.size > 0;) {
        enum hint_cause cause = HINT_COMPRESSION;
        enum hint_condition condition = HINT_ALWAYS;
        MESSAGE_TAKE(&rest, cause);
        MESSAGE_TAKE(&rest, condition);
        const struct bytes line = message_take_text(&rest);
        const bool is_new = !(atomic_load(&log->causes) & 1U << cause);
        if (is_new && (condition == HINT_ALWAYS || condition == met)) {
            atomic_fetch_or(&log->causes, 1U << cause);
            buffer_add(messages, line);
        }
    }
    hints->proposals.count = 0;
    // Most files have tried nothing, and a write would take the log out of other threads' caches.
    if (hints->bytes_tried > 0) {
        atomic_fetch_add(&log->bytes_tried, hints->bytes_tried);
        hints->bytes_tried = 0;
    }
}
