#include "input/terminal.h"

#define ESC 0x1B

// What a byte does inside an escape sequence.
struct transition {
    enum escape_state next;
    bool takes_byte;
};

static const struct transition sequence_ends = {ESCAPE_NONE, true};
static const struct transition sequence_breaks_off = {ESCAPE_NONE, false};

static struct transition go_on(enum escape_state next) {
    return (struct transition){next, true};
}

static struct transition after_escape(uint8_t byte) {
    switch (byte) {
    case '[':
        return go_on(ESCAPE_IN_CONTROL_SEQUENCE);
    case ']':
    case 'P':
    case 'X':
    case '^':
    case '_':
        return go_on(ESCAPE_IN_CONTROL_STRING);
    default:
        return byte < '0' ? go_on(ESCAPE_IN_INTERMEDIATES) : sequence_ends;
    }
}

// The string terminator, ESC \, needs no case: ESC breaks the string off, and starts a sequence.
static struct transition in_control_string(uint8_t byte) {
    if (byte == ESC || byte == '\r' || byte == '\n' || byte == '\0') {
        return sequence_breaks_off;
    }
    return byte == '\a' ? sequence_ends : go_on(ESCAPE_IN_CONTROL_STRING);
}

static struct transition transition_from(enum escape_state state, uint8_t byte) {
    if (state == ESCAPE_IN_CONTROL_STRING) {
        return in_control_string(byte);
    }
    if (byte < ' ' || byte > '~') {
        return sequence_breaks_off;
    }
    if (state == ESCAPE_BEGUN) {
        return after_escape(byte);
    }
    const uint8_t first_final = state == ESCAPE_IN_CONTROL_SEQUENCE ? '@' : '0';
    return byte < first_final ? go_on(state) : sequence_ends;
}

// Returns the offset at which the open sequence is over, or else the size of the piece.
static size_t skip_sequence(struct terminal_filter *filter, struct bytes piece, size_t at) {
    while (filter->state != ESCAPE_NONE && at < piece.size) {
        const struct transition transition = transition_from(filter->state, piece.data[at]);
        filter->state = transition.next;
        at += transition.takes_byte; // without a branch, since this runs for each byte
    }
    return at;
}

static void release_cr(struct terminal_filter *filter, bool is_bare, struct buffer *into) {
    if (filter->holds_cr) {
        buffer_add_byte(into, is_bare ? '\n' : '\r');
        filter->holds_cr = false;
    }
}

// Appends a text that is outside any sequence.
static void add_text(struct terminal_filter *filter, struct bytes text, struct buffer *into) {
    if (text.size == 0) {
        return;
    }
    release_cr(filter, text.data[0] != '\n', into);
    const size_t start = into->count;
    buffer_add(into, text);
    if (!filter->replaces_bare_crs) {
        return;
    }
    for (size_t cr = bytes_find(text, 0, '\r'); cr < text.size;
         cr = bytes_find(text, cr + 1, '\r')) {
        if (cr + 1 == text.size) {
            filter->holds_cr = true;
            into->count--;
        } else if (text.data[cr + 1] != '\n') {
            into->items[start + cr] = '\n';
        }
    }
}

void terminal_filter_add(struct terminal_filter *filter, struct bytes piece, struct buffer *into) {
    size_t at = skip_sequence(filter, piece, 0);
    while (at < piece.size) {
        const size_t escape = filter->drops_escapes ? bytes_find(piece, at, ESC) : piece.size;
        add_text(filter, bytes_slice(piece, at, escape), into);
        if (escape == piece.size) {
            return;
        }
        filter->state = ESCAPE_BEGUN;
        at = skip_sequence(filter, piece, escape + 1);
    }
}

void terminal_filter_finish(struct terminal_filter *filter, struct buffer *into) {
    release_cr(filter, true, into);
}
