// The decompression libraries, behind one interface. Private to this layer.
#ifndef PDGREP_INPUT_CODEC_H
#define PDGREP_INPUT_CODEC_H

#include "input/signature.h"

// A step moves both ends forward by what it has used and made.
struct codec_buffers {
    struct bytes in;
    uint8_t *out;
    size_t room;
};

enum codec_status {
    CODEC_GOES_ON,
    CODEC_FRAME_ENDS,
    CODEC_GOES_ON_UNCHECKED, // the member has a kind of checksum that the library lacks
    // These end the member in failure.
    CODEC_CORRUPT,
    CODEC_CORRUPT_OR_LACKS_DICTIONARY, // a member need not say that it has one
    CODEC_LACKS_DICTIONARY,
    CODEC_UNSUPPORTED,
};

struct codec {
    const char *soname; // of the library, as configure found it
    // Returns the state for one member of a file, or NULL if the library lacks a function.
    void *(*begin)(void *library);
    enum codec_status (*step)(void *state, struct codec_buffers *buffers);
    void (*end)(void *state);
};

// NULL if it was left out of the build.
const struct codec *codec_for(enum compression compression);

#endif
