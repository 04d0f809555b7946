#include "input/gitignore/ignore_pattern.h"

static bool take_first(struct bytes *text, uint8_t byte) {
    if (text->size == 0 || text->data[0] != byte) {
        return false;
    }
    *text = bytes_from(*text, 1);
    return true;
}

static bool take_last(struct bytes *text, uint8_t byte) {
    if (text->size == 0 || text->data[text->size - 1] != byte) {
        return false;
    }
    text->size--;
    return true;
}

// An escaped space stays, and so does a tab.
static struct bytes without_final_spaces(struct bytes line) {
    size_t end = 0;
    for (size_t at = 0; at < line.size; at++) {
        if (line.data[at] == '\\') {
            at++;
            end = MIN(at + 1, line.size);
        } else if (line.data[at] != ' ') {
            end = at + 1;
        }
    }
    return bytes_slice(line, 0, end);
}

bool ignore_pattern_parse(struct ignore_pattern *pattern, struct bytes line, bool ignores_case) {
    if (take_first(&line, '#')) {
        return false;
    }
    take_last(&line, '\r');
    line.size = bytes_find(line, 0, '\0');
    line = without_final_spaces(line);
    pattern->is_negated = take_first(&line, '!');
    pattern->needs_directory = take_last(&line, '/');
    pattern->is_anchored = bytes_find(line, 0, '/') < line.size;
    take_first(&line, '/');
    if (line.size == 0) {
        return false;
    }
    return path_glob_compile(&pattern->glob, line, ignores_case);
}

void ignore_pattern_free(struct ignore_pattern *pattern) {
    path_glob_free(&pattern->glob);
}

bool ignore_pattern_matches(const struct ignore_pattern *pattern,
                            const struct ignore_subject *subject) {
    if (pattern->needs_directory && !subject->is_directory) {
        return false;
    }
    return path_glob_matches(&pattern->glob, pattern->is_anchored ? subject->path : subject->name);
}
