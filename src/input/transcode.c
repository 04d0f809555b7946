#include "input/transcode.h"

#include "base/utf8.h"
#include "input/bad_character.h"
#include "input/encoding_name.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <langinfo.h>
#include <stdlib.h>

struct transcoder {
    struct reader base;
    // iconv's names for the two encodings.
    struct buffer from;
    struct buffer to;
    iconv_t converter;
    enum encoding_family family; // found at the first fault
    struct buffer replacement;   // for a bad character; empty until the first fault
    bool reports_damage;
    bool needs_input;
    bool is_flushed;
    uint64_t offset; // in the input
    struct buffer message;
    // Characters are converted whole, and a read may ask for less than one.
    struct bytes ready;
    uint8_t converted[64 * KIB];
    struct input_buffer input;
};

static bool is_open(iconv_t converter) {
    return (intptr_t)converter != -1;
}

const char *transcoding_target(void) {
    const char *codeset = nl_langinfo(CODESET);
    return strcmp(codeset, "ANSI_X3.4-1968") == 0 || strstr(codeset, "ASCII") ? "UTF-8" : codeset;
}

bool transcoding_is_known(const char *encoding) {
    struct buffer name = {0};
    const bool is_known = encoding_name_find(encoding, &name);
    free(name.items);
    return is_known;
}

// Appends what a second copy of the character adds to a text, since the first may bring a BOM.
static void add_encoded(iconv_t converter, const char *character, struct buffer *into) {
    uint8_t encoded[16];
    size_t room = 0;
    for (int copy = 0; copy < 2; copy++) {
        char *in = (char *)character;
        char *out = (char *)encoded;
        size_t left = strlen(character);
        room = sizeof encoded;
        iconv(converter, &in, &left, &out, &room);
    }
    buffer_add(into, (struct bytes){encoded, sizeof encoded - room});
}

// The replacement is U+FFFD where the encoding has it, and otherwise a question mark.
static void find_replacement(const char *encoding, struct buffer *replacement) {
    iconv_t converter = iconv_open(encoding, "UTF-8");
    if (is_open(converter)) {
        add_encoded(converter, UTF8_REPLACEMENT_CHARACTER, replacement);
        iconv_close(converter);
    }
    if (replacement->count == 0) {
        buffer_add_byte(replacement, '?');
    }
}

static void pass_over(struct transcoder *reader, size_t size) {
    reader->input.left = bytes_from(reader->input.left, size);
    reader->offset += size;
}

// Replaces the character at which the converter has failed, unless its end is still to come.
static void replace_bad_character(struct transcoder *reader) {
    if (reader->replacement.count == 0) {
        reader->family = encoding_family_of(buffer_string(&reader->from));
        find_replacement(buffer_string(&reader->to), &reader->replacement);
    }
    const struct input_buffer *input = &reader->input;
    const size_t size =
        bad_character_size(reader->family, reader->converter, input->left, input->has_ended);
    reader->needs_input = size >= input->left.size;
    if (size > input->left.size) {
        return;
    }
    if (reader->reports_damage && !reader->base.damage) {
        buffer_printf(&reader->message, "byte %" PRIu64 " cannot be converted from %s to %s",
                      reader->offset + 1, buffer_string(&reader->from), buffer_string(&reader->to));
        reader->base.damage = buffer_string(&reader->message);
    }
    pass_over(reader, size);
    reader->ready = buffer_bytes(&reader->replacement);
}

// Converts some of the input into `ready`. At the end of the input, gives what the converter has
// held back.
static void convert(struct transcoder *reader) {
    const struct bytes input = reader->input.left;
    char *in = (char *)input.data;
    char *out = (char *)reader->converted;
    size_t left = input.size;
    size_t room = sizeof reader->converted;
    reader->is_flushed = input.size == 0;
    const bool failed =
        iconv(reader->converter, reader->is_flushed ? NULL : &in, &left, &out, &room) == (size_t)-1;
    const bool is_unfinished = failed && errno == EINVAL && !reader->input.has_ended;
    pass_over(reader, input.size - left);
    reader->ready = (struct bytes){reader->converted, sizeof reader->converted - room};
    reader->needs_input = is_unfinished || left == 0;
    if (failed && !reader->needs_input && reader->ready.size == 0) {
        replace_bad_character(reader);
    }
}

static size_t read_converted(struct reader *base, uint8_t *into, size_t capacity) {
    struct transcoder *reader = (struct transcoder *)base;
    while (reader->ready.size == 0) {
        if (reader->needs_input && !base->error) {
            if (!input_buffer_refill(&reader->input, base->below)) {
                base->error = base->below->error;
            }
        }
        if (base->error || reader->is_flushed) {
            return 0;
        }
        convert(reader);
    }
    return reader_take_ready(&reader->ready, into, capacity);
}

static void free_transcoder(struct reader *base) {
    struct transcoder *reader = (struct transcoder *)base;
    if (is_open(reader->converter)) {
        iconv_close(reader->converter);
    }
    free(reader->from.items);
    free(reader->to.items);
    free(reader->replacement.items);
    free(reader->message.items);
    free(reader);
}

static struct reader *reader_between(struct reader *below, const char *from, const char *to,
                                     bool reports_damage) {
    struct transcoder *reader = NEW(struct transcoder);
    reader->base = (struct reader){.read = read_converted, .free = free_transcoder, .below = below};
    reader->reports_damage = reports_damage;
    reader->needs_input = true;
    const bool knows_from = encoding_name_find(from, &reader->from);
    const bool knows_to = encoding_name_find(to, &reader->to);
    reader->converter = iconv_open(buffer_string(&reader->to), buffer_string(&reader->from));
    if (!knows_from || !knows_to || !is_open(reader->converter)) {
        buffer_printf(&reader->message, "iconv cannot convert from %s to %s", from, to);
        reader->base.error = buffer_string(&reader->message);
    }
    return &reader->base;
}

struct reader *transcoding_reader(struct reader *below, const char *encoding, bool reports_damage) {
    return reader_between(below, encoding, transcoding_target(), reports_damage);
}

bool transcode_text(struct bytes text, const char *from, const char *to, struct buffer *into) {
    struct reader *reader = reader_between(reader_of_bytes(text), from, to, true);
    struct buffer converted = {0};
    reader_read_all(reader, &converted);
    buffer_add(into, buffer_bytes(&converted));
    const bool is_whole = !reader->error && !reader->damage;
    free(converted.items);
    reader_free(reader);
    return is_whole;
}
