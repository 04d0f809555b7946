// gzip, through zlib.
#include "input/compression/codec.h"

#ifdef HAVE_ZLIB
#include "input/library.h"

#include <limits.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#define GZIP_WINDOW_BITS (16 + MAX_WBITS)

struct gzip {
    z_stream stream;
    FUNCTION(inflateInit2_);
    FUNCTION(inflate);
    FUNCTION(inflateEnd);
};

static void *begin_gzip(void *library) {
    struct gzip *gzip = NEW(struct gzip);
    const struct library_function functions[] = {
        FUNCTION_OF(gzip, inflateInit2_),
        FUNCTION_OF(gzip, inflate),
        FUNCTION_OF(gzip, inflateEnd),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(gzip);
        return NULL;
    }
    codec_need_memory(gzip->inflateInit2_(&gzip->stream, GZIP_WINDOW_BITS, ZLIB_VERSION,
                                          (int)sizeof gzip->stream) == Z_OK);
    return gzip;
}

static enum codec_status step_gzip(void *state, struct codec_buffers *buffers) {
    struct gzip *gzip = state;
    gzip->stream.next_in = buffers->in.data;
    gzip->stream.avail_in = (uInt)buffers->in.size;
    gzip->stream.next_out = buffers->out;
    gzip->stream.avail_out = (uInt)MIN(buffers->room, UINT_MAX);
    const int status = gzip->inflate(&gzip->stream, Z_NO_FLUSH);
    codec_need_memory(status != Z_MEM_ERROR);
    codec_advance(buffers, gzip->stream.avail_in, gzip->stream.next_out);
    // Only zlib's message tells an unknown method or header flag from corrupt data.
    if (status == Z_DATA_ERROR && gzip->stream.msg && strstr(gzip->stream.msg, "unknown")) {
        return CODEC_UNSUPPORTED;
    }
    return codec_status_of(buffers, status == Z_STREAM_END,
                           status == Z_OK || status == Z_BUF_ERROR);
}

static void end_gzip(void *state) {
    struct gzip *gzip = state;
    gzip->inflateEnd(&gzip->stream);
    free(gzip);
}

const struct codec zlib_codec = {.compression = COMPRESSION_GZIP,
                                 .soname = ZLIB_SONAME,
                                 .begin = begin_gzip,
                                 .step = step_gzip,
                                 .end = end_gzip,
                                 .decode_section = codec_decode_frames};
#endif
