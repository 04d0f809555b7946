#include "search/outcome.h"

#include "base/system.h"

#include <stdlib.h>
#include <unistd.h>

void outcome_free(struct outcome *outcome) {
    free(outcome->messages.items);
    free(outcome->hints.proposals.items);
}

void outcome_spell_message(const struct outcome *outcome, struct buffer *message,
                           const char *format, va_list arguments) {
    buffer_printf(message, "%s: ", outcome->options->program);
    if (outcome->options->add_name) {
        outcome->options->add_name(message, outcome->file_name);
    } else {
        buffer_add(message, outcome->file_name);
    }
    buffer_add(message, bytes_of(": "));
    buffer_vprintf(message, format, arguments);
    buffer_add_byte(message, '\n');
}

void outcome_tell(struct outcome *outcome, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    outcome_spell_message(outcome, &outcome->messages, format, arguments);
    va_end(arguments);
}

void outcome_warn(struct outcome *outcome, const char *format, ...) {
    if (outcome->options->hides_file_errors) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    outcome_spell_message(outcome, &outcome->messages, format, arguments);
    va_end(arguments);
}

void outcome_fail(struct outcome *outcome, const char *reason) {
    outcome->failed = true;
    outcome_warn(outcome, "%s", reason);
}

void outcome_fail_fatally(struct outcome *outcome, const char *reason) {
    outcome->failed = true;
    outcome->is_fatal = true;
    outcome_tell(outcome, "%s", reason);
}

enum flow outcome_flow(const struct outcome *outcome, const struct search_options *options) {
    if (outcome->is_fatal) {
        return FLOW_FAIL;
    }
    return options->exits_on_match && outcome->selected ? FLOW_STOP : FLOW_GO_ON;
}

void outcome_flush(struct outcome *outcome, struct sink *output, struct progress *progress) {
    sink_flush(output);
    progress_make_way(progress, buffer_bytes(&outcome->messages));
    write_fully(STDERR_FILENO, buffer_bytes(&outcome->messages));
    outcome->messages.count = 0;
}
