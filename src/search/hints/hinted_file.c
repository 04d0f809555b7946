#include "search/hints/hinted_file.h"

#include <stdlib.h>

bool hint_is_wanted(const struct hinted_file *file, enum hint_cause cause) {
    return hint_is_open(file->log, &file->outcome->hints, cause);
}

void propose_hint(const struct hinted_file *file, enum hint_cause cause,
                  enum hint_condition condition, const char *format, ...) {
    struct buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    outcome_spell_message(file->outcome, &line, format, arguments);
    va_end(arguments);
    proposed_hints_add(&file->outcome->hints, cause, condition, buffer_bytes(&line));
    free(line.items);
}
