// bzip2, through libbz2.
#include "input/compression/codec.h"

#ifdef HAVE_BZIP2
#include "input/library.h"

#include <bzlib.h>
#include <limits.h>
#include <stdlib.h>

struct bzip2 {
    bz_stream stream;
    FUNCTION(BZ2_bzDecompressInit);
    FUNCTION(BZ2_bzDecompress);
    FUNCTION(BZ2_bzDecompressEnd);
};

static void *begin_bzip2(void *library) {
    struct bzip2 *bzip2 = NEW(struct bzip2);
    const struct library_function functions[] = {
        FUNCTION_OF(bzip2, BZ2_bzDecompressInit),
        FUNCTION_OF(bzip2, BZ2_bzDecompress),
        FUNCTION_OF(bzip2, BZ2_bzDecompressEnd),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(bzip2);
        return NULL;
    }
    codec_need_memory(bzip2->BZ2_bzDecompressInit(&bzip2->stream, 0, 0) == BZ_OK);
    return bzip2;
}

static enum codec_status step_bzip2(void *state, struct codec_buffers *buffers) {
    struct bzip2 *bzip2 = state;
    bzip2->stream.next_in = (char *)buffers->in.data;
    bzip2->stream.avail_in = (unsigned)buffers->in.size;
    bzip2->stream.next_out = (char *)buffers->out;
    bzip2->stream.avail_out = (unsigned)MIN(buffers->room, UINT_MAX);
    const int status = bzip2->BZ2_bzDecompress(&bzip2->stream);
    codec_need_memory(status != BZ_MEM_ERROR);
    codec_advance(buffers, bzip2->stream.avail_in, bzip2->stream.next_out);
    return codec_status_of(buffers, status == BZ_STREAM_END, status == BZ_OK);
}

static void end_bzip2(void *state) {
    struct bzip2 *bzip2 = state;
    bzip2->BZ2_bzDecompressEnd(&bzip2->stream);
    free(bzip2);
}

const struct codec bzip2_codec = {.compression = COMPRESSION_BZIP2,
                                  .soname = BZIP2_SONAME,
                                  .begin = begin_bzip2,
                                  .step = step_bzip2,
                                  .end = end_bzip2};
#endif
