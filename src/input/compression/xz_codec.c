// xz, through liblzma.
#include "input/compression/codec.h"

#ifdef HAVE_XZ
#include "input/library.h"

#include <lzma.h>
#include <stdlib.h>

struct xz {
    lzma_stream stream;
    FUNCTION(lzma_stream_decoder);
    FUNCTION(lzma_code);
    FUNCTION(lzma_end);
};

static void *begin_xz(void *library) {
    struct xz *xz = NEW(struct xz);
    const struct library_function functions[] = {
        FUNCTION_OF(xz, lzma_stream_decoder),
        FUNCTION_OF(xz, lzma_code),
        FUNCTION_OF(xz, lzma_end),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(xz);
        return NULL;
    }
    codec_need_memory(
        xz->lzma_stream_decoder(&xz->stream, UINT64_MAX, LZMA_TELL_UNSUPPORTED_CHECK) == LZMA_OK);
    return xz;
}

static enum codec_status step_xz(void *state, struct codec_buffers *buffers) {
    struct xz *xz = state;
    xz->stream.next_in = buffers->in.data;
    xz->stream.avail_in = buffers->in.size;
    xz->stream.next_out = buffers->out;
    xz->stream.avail_out = buffers->room;
    const lzma_ret status = xz->lzma_code(&xz->stream, LZMA_RUN);
    codec_need_memory(status != LZMA_MEM_ERROR);
    codec_advance(buffers, xz->stream.avail_in, xz->stream.next_out);
    switch (status) {
    case LZMA_UNSUPPORTED_CHECK:
        return CODEC_GOES_ON_UNCHECKED;
    case LZMA_OPTIONS_ERROR:
        return CODEC_UNSUPPORTED;
    default:
        return codec_status_of(buffers, status == LZMA_STREAM_END,
                               status == LZMA_OK || status == LZMA_BUF_ERROR);
    }
}

static void end_xz(void *state) {
    struct xz *xz = state;
    xz->lzma_end(&xz->stream);
    free(xz);
}

const struct codec xz_codec = {.compression = COMPRESSION_XZ,
                               .soname = XZ_SONAME,
                               .begin = begin_xz,
                               .step = step_xz,
                               .end = end_xz};
#endif
