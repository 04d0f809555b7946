// Which codec decodes a format.
#ifndef PDGREP_INPUT_COMPRESSION_CODEC_CHOICE_H
#define PDGREP_INPUT_COMPRESSION_CODEC_CHOICE_H

#include "input/compression/codec.h"

struct loaded_codec {
    const struct codec *codec;
    void *library; // NULL if it cannot be loaded: see library_error
};

// Whether the build has a codec for the compression.
bool codec_is_built(enum compression compression);
// The fastest codec whose library can be loaded, or else the last one that was tried. The build
// must have one.
struct loaded_codec codec_load(enum compression compression);

#endif
