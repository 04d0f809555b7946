#include "output/json.h"

#include "base/bits.h"
#include "base/utf8.h"
#include "output/printer.h"

void json_put_number(struct sink *sink, uint64_t number) {
    uint8_t digits[MOST_DIGITS];
    sink_write(sink, spell_number(number, digits + MOST_DIGITS));
}

static bool needs_escape(uint8_t byte) {
    return byte < ' ' || byte == '"' || byte == '\\';
}

// Whether any of a word's bytes needs an escape. Subtracting a limit sets the top bit of a byte
// that is below it. The XOR puts the quote just below the blank, and leaves the controls there.
static bool word_needs_escape(uint64_t word) {
    const uint64_t controls_and_quotes = (word ^ IN_EVERY_BYTE('"' ^ ' ')) - IN_EVERY_BYTE(' ' + 1);
    const uint64_t backslashes = (word ^ IN_EVERY_BYTE('\\')) - IN_EVERY_BYTE(1);
    return (controls_and_quotes | backslashes) & ~word & IN_EVERY_BYTE(0x80);
}

// The offset of the next byte that needs an escape, or the size of the text.
static size_t find_escape(struct bytes text, size_t at) {
    while (text.size - at >= sizeof(uint64_t) && !word_needs_escape(load_word(text.data + at))) {
        at += sizeof(uint64_t);
    }
    while (at < text.size && !needs_escape(text.data[at])) {
        at++;
    }
    return at;
}

static void put_escape(struct sink *sink, uint8_t byte) {
    static const uint8_t letters[] = {['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f',
                                      ['\r'] = 'r', ['"'] = '"',  ['\\'] = '\\'};
    static const uint8_t digits[] = "0123456789abcdef";
    if (letters[byte]) {
        const uint8_t escape[] = {'\\', letters[byte]};
        sink_write(sink, (struct bytes){escape, sizeof escape});
    } else {
        const uint8_t escape[] = {'\\', 'u', '0', '0', digits[byte / 16], digits[byte % 16]};
        sink_write(sink, (struct bytes){escape, sizeof escape});
    }
}

// The text must be valid UTF-8.
static void put_escaped(struct sink *sink, struct bytes text) {
    for (size_t at = 0; at < text.size;) {
        const size_t end = find_escape(text, at);
        sink_write(sink, bytes_slice(text, at, end));
        if (end < text.size) {
            put_escape(sink, text.data[end]);
        }
        at = end + 1;
    }
}

void json_put_characters(struct sink *sink, struct bytes text) {
    size_t valid = utf8_valid_size(text);
    while (valid < text.size) {
        put_escaped(sink, bytes_slice(text, 0, valid));
        json_put(sink, UTF8_REPLACEMENT_CHARACTER);
        text = bytes_from(text, valid + 1);
        valid = utf8_valid_size(text);
    }
    put_escaped(sink, text);
}

void json_put_string(struct sink *sink, struct bytes text) {
    json_put(sink, "\"");
    json_put_characters(sink, text);
    json_put(sink, "\"");
}

static void put_base64(struct sink *sink, struct bytes text) {
    static const uint8_t digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < text.size; at += 3) {
        const size_t size = MIN(text.size - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < size; i++) {
            bits |= (uint32_t)text.data[at + i] << (16 - 8 * i);
        }
        uint8_t group[] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= size; i++) {
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        }
        sink_write(sink, (struct bytes){group, sizeof group});
    }
}

void json_put_data(struct sink *sink, struct bytes text, bool is_ascii) {
    if (is_ascii || utf8_is_valid(text)) {
        json_put(sink, "{\"text\":\"");
        put_escaped(sink, text);
    } else {
        json_put(sink, "{\"bytes\":\"");
        put_base64(sink, text);
    }
    json_put(sink, "\"}");
}
