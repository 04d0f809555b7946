#include "output/shown_text.h"

// In columns. A line that is wider keeps at least a part of what follows the place.
#define WIDEST_EXCERPT 120
#define LEAST_AFTER_PLACE 40

#define ELLIPSIS "..."

// Characters that libc calls printable, but that look like a blank or like nothing, or that reorder
// the text around them.
static bool is_deceptive(uint32_t code) {
    static const uint32_t bounds[] = {0xA0,   0xA1,   0xAD,   0xAE,   0x61C,   0x61D,
                                      0x1680, 0x1681, 0x180E, 0x180F, 0x2000,  0x2010,
                                      0x2028, 0x2030, 0x205F, 0x2070, 0x3000,  0x3001,
                                      0xFEFF, 0xFF00, 0xFFF9, 0xFFFC, 0xE0000, 0xE0080};
    return bounds_have((struct u32_view){bounds, COUNT_OF(bounds)}, code);
}

bool is_visible(uint32_t code, enum encoding encoding) {
    return encoding_width(encoding, code) >= 0 &&
           !(encoding == ENCODING_UTF8 && is_deceptive(code));
}

size_t show_character(struct buffer *out, uint32_t code, enum encoding encoding) {
    const size_t start = out->count;
    if (is_visible(code, encoding)) {
        uint8_t room[UTF8_MAX_LENGTH];
        buffer_add(out, encoding_encode(encoding, code, room));
        return (size_t)encoding_width(encoding, code);
    }
    static const char letters[] = {['\t'] = 't', ['\n'] = 'n', ['\r'] = 'r'};
    if (code < sizeof letters && letters[code]) {
        buffer_printf(out, "\\%c", letters[code]);
    } else if (encoding == ENCODING_UTF8 && code >= 0x80 && code < UTF8_INVALID) {
        buffer_printf(out, "\\x{%X}", code);
    } else {
        buffer_printf(out, "\\x%02X", code % UTF8_INVALID);
    }
    return out->count - start;
}

// Appends characters from the start of a text, and takes them off it, until the next would pass a
// width. Returns their width.
static size_t show_up_to(struct buffer *out, struct bytes *text, size_t most,
                         enum encoding encoding) {
    size_t width = 0;
    while (text->size > 0) {
        const struct character next = encoding_decode(encoding, *text);
        const size_t count = out->count;
        const size_t more = show_character(out, next.code, encoding);
        if (width + more > most) {
            out->count = count;
            break;
        }
        width += more;
        *text = bytes_from(*text, next.length);
    }
    return width;
}

static size_t width_of(struct buffer *room, struct bytes text, enum encoding encoding) {
    const size_t count = room->count;
    const size_t width = show_up_to(room, &text, SIZE_MAX, encoding);
    room->count = count;
    return width;
}

size_t show_excerpt(struct buffer *out, struct bytes before, struct bytes after,
                    enum encoding encoding) {
    const size_t room_before =
        WIDEST_EXCERPT - MIN(width_of(out, after, encoding), LEAST_AFTER_PLACE);
    size_t width = width_of(out, before, encoding);
    const bool is_cut = width > room_before;
    while (width > room_before) {
        const size_t length = encoding_decode(encoding, before).length;
        width -= width_of(out, bytes_slice(before, 0, length), encoding);
        before = bytes_from(before, length);
    }
    buffer_add(out, bytes_of(is_cut ? ELLIPSIS : ""));
    show_up_to(out, &before, SIZE_MAX, encoding);
    show_up_to(out, &after, WIDEST_EXCERPT - width, encoding);
    buffer_add(out, bytes_of(after.size > 0 ? ELLIPSIS : ""));
    return width + (is_cut ? strlen(ELLIPSIS) : 0);
}
