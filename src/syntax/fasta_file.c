#include "syntax/fasta_file.h"

// The next line, without its comment and the white space at its ends.
static struct bytes take_content(struct bytes *text) {
    const struct bytes line = bytes_trim(bytes_take_line(text));
    const bool is_header = bytes_start_with(line, bytes_of(">"));
    return is_header ? line : bytes_slice(line, 0, bytes_find(line, 0, ';'));
}

bool fasta_file_detect(struct bytes text) {
    struct bytes line = bytes_of("");
    while (line.size == 0 && text.size > 0) {
        line = take_content(&text);
    }
    return bytes_start_with(line, bytes_of(">"));
}

static bool is_plain_sequence(struct bytes text) {
    for (size_t at = 0; at < text.size; at++) {
        const uint8_t byte = text.data[at];
        const bool is_stop = byte == '*' && at + 1 == text.size;
        if (!is_ascii_alphanumeric(byte) && !is_stop && byte != '-') {
            return false;
        }
    }
    return true;
}

static void keep_letters(struct buffer *text) {
    size_t kept = 0;
    for (size_t at = 0; at < text->count; at++) {
        if (is_ascii_letter(text->items[at])) {
            text->items[kept++] = text->items[at];
        }
    }
    text->count = kept;
}

void fasta_file_read(struct bytes text, struct named_patterns *patterns) {
    for (size_t number = 1; text.size > 0; number++) {
        struct bytes line = take_content(&text);
        if (bytes_start_with(line, bytes_of(">"))) {
            line = bytes_from(line, 1);
            const struct bytes id = bytes_take_word(&line);
            VECTOR_PUSH(patterns, ((struct named_pattern){.name = id, .line = number}));
            continue;
        }
        while (line.size > 0 && patterns->count > 0) {
            buffer_add(&patterns->items[patterns->count - 1].pattern, bytes_take_word(&line));
        }
    }
    for (size_t i = 0; i < patterns->count; i++) {
        if (is_plain_sequence(buffer_bytes(&patterns->items[i].pattern))) {
            keep_letters(&patterns->items[i].pattern);
        }
    }
}
