// lzma, the format before xz, through liblzma.
#include "input/compression/codec.h"

#ifdef HAVE_XZ
#include "input/library.h"

#include <lzma.h>
#include <stdlib.h>

struct lzma {
    lzma_stream stream;
    FUNCTION(lzma_alone_decoder);
    FUNCTION(lzma_code);
    FUNCTION(lzma_end);
};

static void *begin_lzma(void *library) {
    struct lzma *lzma = NEW(struct lzma);
    const struct library_function functions[] = {
        FUNCTION_OF(lzma, lzma_alone_decoder),
        FUNCTION_OF(lzma, lzma_code),
        FUNCTION_OF(lzma, lzma_end),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(lzma);
        return NULL;
    }
    codec_need_memory(lzma->lzma_alone_decoder(&lzma->stream, UINT64_MAX) == LZMA_OK);
    return lzma;
}

static enum codec_status step_lzma(void *state, struct codec_buffers *buffers) {
    struct lzma *lzma = state;
    lzma->stream.next_in = buffers->in.data;
    lzma->stream.avail_in = buffers->in.size;
    lzma->stream.next_out = buffers->out;
    lzma->stream.avail_out = buffers->room;
    const lzma_ret status = lzma->lzma_code(&lzma->stream, LZMA_RUN);
    codec_need_memory(status != LZMA_MEM_ERROR);
    codec_advance(buffers, lzma->stream.avail_in, lzma->stream.next_out);
    return codec_status_of(buffers, status == LZMA_STREAM_END,
                           status == LZMA_OK || status == LZMA_BUF_ERROR);
}

static void end_lzma(void *state) {
    struct lzma *lzma = state;
    lzma->lzma_end(&lzma->stream);
    free(lzma);
}

const struct codec lzma_codec = {.compression = COMPRESSION_LZMA,
                                 .soname = XZ_SONAME,
                                 .begin = begin_lzma,
                                 .step = step_lzma,
                                 .end = end_lzma};
#endif
