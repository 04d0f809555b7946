#include "syntax/prosite_file.h"

static bool is(struct bytes word, const char *code) {
    return bytes_equal(word, bytes_of(code));
}

bool prosite_file_detect(struct bytes text) {
    while (text.size > 0) {
        struct bytes line = bytes_take_line(&text);
        const struct bytes code = bytes_take_word(&line);
        if (is(code, "//") ||
            (line.size > 0 && (is(code, "ID") || is(code, "AC") || is(code, "PA")))) {
            return true;
        }
    }
    return false;
}

static bool has_skip_flag(struct bytes comment) {
    for (; comment.size > 0; comment = bytes_from(comment, 1)) {
        if (bytes_start_with(comment, bytes_of("/SKIP-FLAG=TRUE"))) {
            return true;
        }
    }
    return false;
}

static void end_entry(struct named_patterns *patterns, struct named_pattern *entry) {
    if (entry->line > 0) {
        VECTOR_PUSH(patterns, *entry);
    }
    *entry = (struct named_pattern){0};
}

void prosite_file_read(struct bytes text, struct named_patterns *patterns) {
    struct named_pattern entry = {0};
    for (size_t number = 1; text.size > 0; number++) {
        struct bytes line = bytes_take_line(&text);
        const struct bytes code = bytes_take_word(&line);
        if (is(code, "//") || is(code, "ID")) {
            end_entry(patterns, &entry);
        } else if (is(code, "AC") && entry.name.size == 0) {
            entry.name = bytes_take_word(&line);
            entry.name.size = bytes_find(entry.name, 0, ';');
        } else if (is(code, "PA")) {
            if (entry.line == 0) {
                entry.line = number;
            }
            buffer_add(&entry.pattern, bytes_trim(line));
        } else if (is(code, "CC")) {
            entry.is_frequent |= has_skip_flag(line);
        }
    }
    end_entry(patterns, &entry);
}
