#include "input/compression/codec.h"

bool codec_decode_frames(const struct section_decoder *decoder, const struct section *section,
                         struct codec_buffers *buffers) {
    (void)section;
    const struct codec *codec = decoder->codec;
    enum codec_status status = CODEC_FRAME_ENDS;
    while (status == CODEC_FRAME_ENDS && buffers->in.size > 0) {
        // A frame that has ended early may be followed by anything.
        const struct signature *format = compression_signature(buffers->in);
        if (!format || format->compression != codec->compression) {
            return false;
        }
        void *frame = codec->begin(decoder->library);
        status = CODEC_GOES_ON;
        while (status == CODEC_GOES_ON && buffers->room > 0) {
            status = codec->step(frame, buffers);
        }
        codec->end(frame);
    }
    return status == CODEC_FRAME_ENDS;
}
