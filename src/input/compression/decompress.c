#include "input/compression/decompress.h"

#include "input/archive/only_file.h"
#include "input/library.h"

#include <stdlib.h>

#define SKIPPABLE_HEADER_SIZE 8

struct decompressor {
    struct reader base;
    const struct signature *format; // of the last frame that was begun
    struct loaded_codec loaded;     // for that format
    void *frame;                    // the codec's state, or NULL between frames
    uint32_t bytes_to_skip;         // of a skippable frame
    bool needs_input;               // nothing more can be done without input
    bool has_ended;
    uint64_t text_size; // that earlier reads have given
    struct section_options section_options;
    struct section_queue *sections; // for the codec, or NULL
    struct bytes ready;             // what is left of a section's text
    struct buffer message;
    struct compressed_input input;
};

static void fail(struct decompressor *reader, const char *before, const char *after) {
    buffer_printf(&reader->message, "%s%s%s", before, reader->format->name, after);
    reader->base.error = buffer_string(&reader->message);
}

static void need_input(struct decompressor *reader) {
    if (!reader->input.has_ended) {
        reader->needs_input = true;
    } else if (reader->base.below->error) {
        reader->base.error = reader->base.below->error;
    } else {
        fail(reader, "the ", " data is cut short");
    }
}

bool decompression_reads(const struct signature *format) {
    if (format->compression == COMPRESSION_LZW) {
        return unpacking_is_built();
    }
    return codec_is_built(format->compression);
}

static void end_frame(struct decompressor *reader) {
    reader->loaded.codec->end(reader->frame);
    reader->frame = NULL;
}

// Takes the text of the section that starts here, if another thread has decoded it.
static void take_section(struct decompressor *reader, struct section_start start) {
    const struct codec *codec = reader->loaded.codec;
    if (reader->section_options.threads < 2 ||
        reader->text_size < reader->section_options.text_before) {
        return;
    }
    if (!reader->sections) {
        reader->sections = section_queue_new(reader->loaded, reader->section_options);
    }
    const struct section_task *task =
        section_queue_take(reader->sections, &reader->input, reader->base.below, start);
    if (!task) {
        return;
    }
    reader->ready = task->text;
    compressed_input_use(&reader->input, (size_t)(task->section.end_bit / 8));
    if (codec->pass_block) {
        codec->pass_block(reader->frame, &task->section);
    } else {
        end_frame(reader);
    }
}

// Most files have one frame, which no other thread can help with. So the search for sections of
// frames starts at the second. In a file of pzstd, the first is a skippable one.
static bool may_start_section(const struct decompressor *reader) {
    const struct codec *codec = reader->loaded.codec;
    return codec->decode_section && !codec->pass_block && reader->input.position > 0;
}

static void begin_frame(struct decompressor *reader, const struct signature *format) {
    reader->format = format;
    if (format->compression == COMPRESSION_OTHER) {
        fail(reader, "it is compressed with ", ", which --decompress cannot read");
        return;
    }
    if (format->compression == COMPRESSION_LZW) {
        fail(reader, "it goes on as ", " data, which --decompress reads only from the start");
        return;
    }
    if (!codec_is_built(format->compression)) {
        fail(reader, "this build was made without ", " decompression");
        return;
    }
    struct loaded_codec *loaded = &reader->loaded;
    if (!loaded->codec || loaded->codec->compression != format->compression) {
        *loaded = codec_load(format->compression);
        section_queue_free(reader->sections);
        reader->sections = NULL;
    }
    reader->frame = loaded->library ? loaded->codec->begin(loaded->library) : NULL;
    if (!reader->frame) {
        buffer_printf(&reader->message, "cannot load the library for %s decompression: %s",
                      format->name, library_error());
        reader->base.error = buffer_string(&reader->message);
    } else if (may_start_section(reader)) {
        take_section(reader, (struct section_start){0});
    }
}

static void begin_skippable_frame(struct decompressor *reader) {
    const struct bytes left = compressed_input_left(&reader->input);
    if (left.size >= SKIPPABLE_HEADER_SIZE) {
        reader->bytes_to_skip = little_endian_u32(left.data + 4);
        compressed_input_use(&reader->input, SKIPPABLE_HEADER_SIZE);
    } else {
        need_input(reader);
    }
}

// Passes over the rest of a skippable frame, and the zeros that archivers pad with.
static void skip_padding(struct decompressor *reader) {
    const struct bytes left = compressed_input_left(&reader->input);
    size_t size = MIN(reader->bytes_to_skip, left.size);
    reader->bytes_to_skip -= (uint32_t)size;
    while (size < left.size && left.data[size] == 0) {
        size++;
    }
    compressed_input_use(&reader->input, size);
}

// Deals with what comes before a frame, or after the last one.
static void find_frame(struct decompressor *reader) {
    skip_padding(reader);
    const struct bytes left = compressed_input_left(&reader->input);
    const struct signature *format = compression_signature(left);
    if (starts_skippable_frame(left)) {
        begin_skippable_frame(reader);
    } else if (format) {
        begin_frame(reader, format);
    } else if (archive_signature(left)) {
        reader->format = archive_signature(left);
        fail(reader, "it goes on as a ", " archive, which --decompress cannot read");
    } else if (signature_is_open(left) && !reader->input.has_ended) {
        reader->needs_input = true;
    } else if (signature_is_open(left) && reader->base.below->error) {
        reader->base.error = reader->base.below->error;
    } else if (reader->bytes_to_skip > 0 ||
               signature_is_cut_short(left, reader->format->compression)) {
        fail(reader, "the ", " data is cut short");
    } else {
        reader->has_ended = true;
        if (left.size > 0) {
            reader->base.warning = "trailing garbage after the compressed data was ignored";
        }
    }
}

static void step(struct decompressor *reader, struct codec_buffers *buffers) {
    const struct bytes left = compressed_input_left(&reader->input);
    buffers->in = left;
    buffers->in_is_all = reader->input.has_ended;
    const enum codec_status status = reader->loaded.codec->step(reader->frame, buffers);
    compressed_input_use(&reader->input, left.size - buffers->in.size);
    switch (status) {
    case CODEC_GOES_ON:
        break;
    case CODEC_NEEDS_INPUT:
        need_input(reader);
        break;
    case CODEC_BLOCK_STARTS:
        take_section(reader, buffers->block);
        break;
    case CODEC_FRAME_ENDS:
        end_frame(reader);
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

static size_t read_decompressed(struct reader *base, uint8_t *into, size_t capacity) {
    struct decompressor *reader = (struct decompressor *)base;
    struct codec_buffers buffers = {.room = capacity};
    buffers.out = into;
    while (buffers.room > 0 && !base->error && !reader->has_ended) {
        // More input may be slow to come, so what there is goes out first.
        if (reader->needs_input && buffers.room < capacity) {
            break;
        }
        if (reader->ready.size > 0) {
            codec_give(&buffers, &reader->ready);
        } else if (reader->needs_input) {
            reader->needs_input = false;
            compressed_input_read(&reader->input, base->below);
        } else if (reader->frame) {
            step(reader, &buffers);
        } else {
            find_frame(reader);
        }
    }
    reader->text_size += capacity - buffers.room;
    return capacity - buffers.room;
}

static void free_decompressor(struct reader *base) {
    struct decompressor *reader = (struct decompressor *)base;
    if (reader->frame) {
        end_frame(reader);
    }
    section_queue_free(reader->sections);
    free(reader->input.bytes.items);
    free(reader->message.items);
    free(reader);
}

struct reader *decompressing_reader(struct reader *below, const struct signature *format,
                                    struct section_options sections) {
    // Such data has no end of its own, so no other frame can follow it.
    if (format->compression == COMPRESSION_LZW) {
        return only_file_reader(ARCHIVE_NONE, archive_input_of_stream(below, 0));
    }
    struct decompressor *reader = NEW(struct decompressor);
    reader->base =
        (struct reader){.read = read_decompressed, .free = free_decompressor, .below = below};
    reader->format = format;
    reader->section_options = sections;
    reader->needs_input = true;
    // A format such as brotli has no signature for find_frame to see.
    if (format->compression == COMPRESSION_OTHER) {
        begin_frame(reader, format);
    }
    return &reader->base;
}
