#include "input/decompress.h"

#include "input/codec.h"
#include "input/library.h"

#include <stdlib.h>

struct decompressor {
    struct reader base;
    const char *format;
    const struct codec *codec;
    void *library;
    void *member;   // the codec's state, or NULL between members
    bool is_hungry; // the codec has nothing more to give without input
    struct buffer message;
    struct intake intake;
};

static void fail(struct decompressor *reader, const char *before, const char *after) {
    buffer_printf(&reader->message, "%s%s%s", before, reader->format, after);
    reader->base.error = buffer_string(&reader->message);
}

static void begin_codec(struct decompressor *reader) {
    if (!reader->codec) {
        fail(reader, "this build was made without ", " decompression");
        return;
    }
    if (!reader->library) {
        reader->library = library_open(reader->codec->soname);
    }
    reader->member = reader->library ? reader->codec->begin(reader->library) : NULL;
    if (!reader->member) {
        buffer_printf(&reader->message, "cannot load the library for %s decompression: %s",
                      reader->format, library_error());
        reader->base.error = buffer_string(&reader->message);
    }
}

// Archivers pad with zeros after a member.
static void begin_member(struct decompressor *reader) {
    struct bytes *left = &reader->intake.left;
    while (left->size > 0 && left->data[0] == 0) {
        *left = bytes_from(*left, 1);
    }
    if (left->size > 0) {
        begin_codec(reader);
    }
}

static void step(struct decompressor *reader, struct flow *flow) {
    flow->in = reader->intake.left;
    const enum codec_result result = reader->codec->step(reader->member, flow);
    reader->intake.left = flow->in;
    reader->is_hungry = flow->room > 0 || result == CODEC_MEMBER_ENDS;
    switch (result) {
    case CODEC_GOES_ON:
        break;
    case CODEC_MEMBER_ENDS:
        reader->codec->end(reader->member);
        reader->member = NULL;
        break;
    case CODEC_GOES_ON_UNCHECKED:
        reader->base.warning = "its kind of checksum is not supported, so it was not verified";
        break;
    case CODEC_CORRUPT:
        fail(reader, "the ", " data is corrupt");
        break;
    case CODEC_CORRUPT_OR_LACKS_DICTIONARY:
        fail(reader, "the ", " data is corrupt, or was made with a dictionary");
        break;
    case CODEC_LACKS_DICTIONARY:
        fail(reader, "the ", " data needs the dictionary that it was made with");
        break;
    case CODEC_UNSUPPORTED:
        fail(reader, "the ", " data uses options that are not supported");
        break;
    }
}

// Returns false at the end of the input.
static bool refill(struct decompressor *reader) {
    if (intake_refill(&reader->intake, reader->base.below)) {
        return true;
    }
    reader->base.error = reader->base.below->error;
    if (reader->member && !reader->base.error) {
        fail(reader, "the ", " data is cut short");
    }
    return false;
}

static size_t read_decompressed(struct reader *base, uint8_t *into, size_t capacity) {
    struct decompressor *reader = (struct decompressor *)base;
    struct flow flow = {.room = capacity};
    flow.out = into;
    while (flow.room > 0 && !base->error) {
        // More input may be slow to come, so what there is goes out first.
        if (reader->intake.left.size == 0 && reader->is_hungry &&
            (flow.room < capacity || !refill(reader))) {
            break;
        }
        if (reader->member) {
            step(reader, &flow);
        } else {
            begin_member(reader);
        }
    }
    return capacity - flow.room;
}

static void free_decompressor(struct reader *base) {
    struct decompressor *reader = (struct decompressor *)base;
    if (reader->member) {
        reader->codec->end(reader->member);
    }
    free(reader->message.items);
    free(reader);
}

struct reader *decompressing_reader(struct reader *below, const struct signature *format) {
    struct decompressor *reader = NEW(struct decompressor);
    reader->base =
        (struct reader){.read = read_decompressed, .free = free_decompressor, .below = below};
    reader->format = format->name;
    reader->codec = codec_for(format->compression);
    reader->is_hungry = true;
    return &reader->base;
}
