// The decompression libraries, behind one interface. Private to this layer.
#ifndef PDGREP_INPUT_COMPRESSION_CODEC_H
#define PDGREP_INPUT_COMPRESSION_CODEC_H

#include "input/reader.h"
#include "input/signature.h"

// A codec's input and output. A step moves each forward by what it has used or made.
struct codec_buffers {
    struct bytes in; // less than 4 GiB
    bool in_is_all;  // no more input will come
    uint8_t *out;
    size_t room; // above zero when a step starts
};

// What a step has found.
enum codec_status {
    CODEC_GOES_ON,
    CODEC_GOES_ON_UNCHECKED, // the frame has a kind of checksum that the library lacks
    CODEC_NEEDS_INPUT,       // behind the bytes that it has left, if any
    CODEC_FRAME_ENDS,
    // After each of these, the frame has failed.
    CODEC_CORRUPT,
    CODEC_CORRUPT_OR_LACKS_DICTIONARY, // a frame need not say that it has a dictionary
    CODEC_LACKS_DICTIONARY,
    CODEC_UNSUPPORTED,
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
