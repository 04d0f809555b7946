// The decompression libraries, behind one interface. Private to this layer.
#ifndef PDGREP_INPUT_COMPRESSION_CODEC_H
#define PDGREP_INPUT_COMPRESSION_CODEC_H

#include "input/compression/section_finder.h"
#include "input/reader.h"

#include <stdatomic.h>

// A codec's input and output. A step moves each forward by what it has used or made.
struct codec_buffers {
    struct bytes in; // less than 4 GiB
    bool in_is_all;  // no more input will come
    uint8_t *out;
    size_t room;                // above zero when a step starts
    struct section_start block; // in `in`, after CODEC_BLOCK_STARTS
};

// What a step has found.
enum codec_status {
    CODEC_GOES_ON,
    CODEC_GOES_ON_UNCHECKED, // the frame has a kind of checksum that the library lacks
    CODEC_NEEDS_INPUT,       // behind the bytes that it has left, if any
    CODEC_BLOCK_STARTS,      // the next step would decode a block that can be a section
    CODEC_FRAME_ENDS,
    // After each of these, the frame has failed.
    CODEC_CORRUPT,
    CODEC_CORRUPT_OR_LACKS_DICTIONARY, // a frame need not say that it has a dictionary
    CODEC_LACKS_DICTIONARY,
    CODEC_UNSUPPORTED,
};

// One thread's means to decode sections, one after another.
struct section_decoder {
    const struct codec *codec;
    void *library;
    void *state; // from the codec's `begin`
    const atomic_bool *is_cancelled;
};

// A codec gives all the text that precedes a fault, however its input and its output are cut.
struct codec {
    enum compression compression;
    const char *soname; // of the library, as configure found it
    // Returns the state for one frame, or NULL if the library lacks a function. The input of the
    // first step starts with the frame's whole signature.
    void *(*begin)(void *library);
    enum codec_status (*step)(void *state, struct codec_buffers *buffers);
    void (*end)(void *state);

    // If the format has sections: decodes one, whose bits are counted from the start of the input.
    // Returns true only if steps would make the same text, and end just there with nothing to
    // report. If the text does not fit, it leaves no room.
    bool (*decode_section)(const struct section_decoder *decoder, const struct section *section,
                           struct codec_buffers *buffers);
    // If its sections are blocks: after CODEC_BLOCK_STARTS, goes on behind the block, which has
    // been decoded elsewhere. The caller moves the input on, to the byte with the section's end.
    void (*pass_block)(void *state, const struct section *section);
};

// Each exists only if the build has its library.
extern const struct codec isal_codec;
extern const struct codec zlib_codec;
extern const struct codec zstd_codec;
extern const struct codec xz_codec;
extern const struct codec lzma_codec;
extern const struct codec bzip2_codec;
extern const struct codec lz4_codec;
extern const struct codec legacy_lz4_codec;

// A codec's `decode_section`, for sections of whole frames that it has no faster way to decode.
bool codec_decode_frames(const struct section_decoder *decoder, const struct section *section,
                         struct codec_buffers *buffers);

// Moves the buffers on, given how much input a library has left, and where its output has ended.
static inline void codec_advance(struct codec_buffers *buffers, size_t in_left, const void *out) {
    buffers->in = bytes_from(buffers->in, buffers->in.size - in_left);
    buffers->room -= (size_t)((const uint8_t *)out - buffers->out);
    buffers->out = (uint8_t *)out;
}

// Moves as much of the text to the output as fits.
static inline void codec_give(struct codec_buffers *buffers, struct bytes *text) {
    const size_t size = reader_take_ready(text, buffers->out, buffers->room);
    buffers->out += size;
    buffers->room -= size;
}

static inline void codec_need_memory(bool has_enough) {
    if (!has_enough) {
        out_of_memory();
    }
}

// The status of a step whose library goes on until its input is used up, or its output is full.
static inline enum codec_status codec_status_of(const struct codec_buffers *buffers, bool ends,
                                                bool goes_on) {
    if (ends) {
        return CODEC_FRAME_ENDS;
    }
    if (!goes_on) {
        return CODEC_CORRUPT;
    }
    return buffers->in.size == 0 && buffers->room > 0 ? CODEC_NEEDS_INPUT : CODEC_GOES_ON;
}

#endif
