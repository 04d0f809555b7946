#include "input/transcode.h"

#include "input/bad_character.h"
#include "input/encoding_name.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <langinfo.h>
#include <stdlib.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

struct transcoder {
    struct reader base;
    struct buffer from; // iconv's name for the encoding
    iconv_t converter;
    bool knows_family; // it is found at the first fault
    enum encoding_family family;
    bool reports_damage;
    bool is_hungry;
    bool is_flushed;
    uint64_t offset; // in the input
    struct buffer message;
    // Characters are converted whole, and a read may ask for less than one.
    struct bytes ready;
    uint8_t converted[64 * KIB];
    struct intake intake;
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

static void pass_over(struct transcoder *reader, size_t size) {
    reader->intake.left = bytes_from(reader->intake.left, size);
    reader->offset += size;
}

// Replaces the character at which the converter has failed, unless its end is still to come.
static void replace_bad_character(struct transcoder *reader) {
    if (!reader->knows_family) {
        reader->family = encoding_family_of(buffer_string(&reader->from));
        reader->knows_family = true;
    }
    const struct intake *intake = &reader->intake;
    const size_t size =
        bad_character_size(reader->family, reader->converter, intake->left, intake->has_ended);
    reader->is_hungry = size >= intake->left.size;
    if (size > intake->left.size) {
        return;
    }
    if (reader->reports_damage && !reader->base.damage) {
        buffer_printf(&reader->message, "byte %" PRIu64 " cannot be converted from %s to %s",
                      reader->offset + 1, buffer_string(&reader->from), transcoding_target());
        reader->base.damage = buffer_string(&reader->message);
    }
    pass_over(reader, size);
    reader->ready =
        bytes_of(strcmp(transcoding_target(), "UTF-8") == 0 ? REPLACEMENT_CHARACTER : "?");
}

// At the end of the input, this gives what the converter has held back.
static void convert(struct transcoder *reader) {
    const struct bytes input = reader->intake.left;
    char *in = (char *)input.data;
    char *out = (char *)reader->converted;
    size_t left = input.size;
    size_t room = sizeof reader->converted;
    reader->is_flushed = input.size == 0;
    const bool failed =
        iconv(reader->converter, reader->is_flushed ? NULL : &in, &left, &out, &room) == (size_t)-1;
    const bool is_unfinished = failed && errno == EINVAL && !reader->intake.has_ended;
    pass_over(reader, input.size - left);
    reader->ready = (struct bytes){reader->converted, sizeof reader->converted - room};
    reader->is_hungry = is_unfinished || left == 0;
    if (failed && !reader->is_hungry && reader->ready.size == 0) {
        replace_bad_character(reader);
    }
}

static size_t read_converted(struct reader *base, uint8_t *into, size_t capacity) {
    struct transcoder *reader = (struct transcoder *)base;
    while (reader->ready.size == 0) {
        if (reader->is_hungry && !base->error &&
            !intake_refill(&reader->intake, reader->base.below)) {
            base->error = reader->base.below->error;
        }
        if (base->error || reader->is_flushed) {
            return 0;
        }
        convert(reader);
    }
    const size_t size = MIN(reader->ready.size, capacity);
    memcpy(into, reader->ready.data, size);
    reader->ready = bytes_from(reader->ready, size);
    return size;
}

static void free_transcoder(struct reader *base) {
    struct transcoder *reader = (struct transcoder *)base;
    if (is_open(reader->converter)) {
        iconv_close(reader->converter);
    }
    free(reader->from.items);
    free(reader->message.items);
    free(reader);
}

struct reader *transcoding_reader(struct reader *below, const char *encoding, bool reports_damage) {
    struct transcoder *reader = NEW(struct transcoder);
    reader->base = (struct reader){.read = read_converted, .free = free_transcoder, .below = below};
    reader->reports_damage = reports_damage;
    reader->is_hungry = true;
    encoding_name_find(encoding, &reader->from);
    reader->converter = iconv_open(transcoding_target(), buffer_string(&reader->from));
    if (!is_open(reader->converter)) {
        buffer_printf(&reader->message, "iconv cannot convert from %s", encoding);
        reader->base.error = buffer_string(&reader->message);
    }
    return &reader->base;
}
