// The decompression libraries, behind one interface. Private to this layer.
#ifndef PDGREP_INPUT_COMPRESSION_CODEC_H
#define PDGREP_INPUT_COMPRESSION_CODEC_H

#include "input/signature.h"

// A codec's input and output. A step moves each forward by what it has used or made.
struct codec_buffers {
    struct bytes in;
    uint8_t *out;
    size_t room;
};

// What a step has found. A frame fails unless it goes on or ends.
enum codec_status {
    CODEC_GOES_ON,
    CODEC_FRAME_ENDS,
    CODEC_GOES_ON_UNCHECKED, // the frame has a kind of checksum that the library lacks
    CODEC_CORRUPT,
    CODEC_CORRUPT_OR_LACKS_DICTIONARY, // a frame need not say that it has a dictionary
    CODEC_LACKS_DICTIONARY,
    CODEC_UNSUPPORTED,
};

struct codec {
    const char *soname; // of the library, as configure found it
    // Returns the state for one frame, or NULL if the library lacks a function.
    void *(*begin)(void *library);
    enum codec_status (*step)(void *state, struct codec_buffers *buffers);
    void (*end)(void *state);
};

// Returns NULL if the build has no codec for the compression.
const struct codec *codec_for(enum compression compression);

#endif
