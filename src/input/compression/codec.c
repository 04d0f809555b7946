#include "input/compression/codec.h"

#include "input/library.h"

#include <limits.h>
#include <stdlib.h>

#if defined HAVE_ZLIB || defined HAVE_ZSTD || defined HAVE_XZ || defined HAVE_BZIP2
static void advance(struct codec_buffers *buffers, size_t in_left, const void *out) {
    buffers->in = bytes_from(buffers->in, buffers->in.size - in_left);
    buffers->room -= (size_t)((const uint8_t *)out - buffers->out);
    buffers->out = (uint8_t *)out;
}

static void need_memory(bool has_enough) {
    if (!has_enough) {
        out_of_memory();
    }
}

static enum codec_status status_of(bool ends, bool goes_on) {
    if (ends) {
        return CODEC_FRAME_ENDS;
    }
    return goes_on ? CODEC_GOES_ON : CODEC_CORRUPT;
}
#endif

#ifdef HAVE_ZLIB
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
    need_memory(gzip->inflateInit2_(&gzip->stream, GZIP_WINDOW_BITS, ZLIB_VERSION,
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
    need_memory(status != Z_MEM_ERROR);
    advance(buffers, gzip->stream.avail_in, gzip->stream.next_out);
    // Only zlib's message tells an unknown method or header flag from corrupt data.
    if (status == Z_DATA_ERROR && gzip->stream.msg && strstr(gzip->stream.msg, "unknown")) {
        return CODEC_UNSUPPORTED;
    }
    return status_of(status == Z_STREAM_END, status == Z_OK || status == Z_BUF_ERROR);
}

static void end_gzip(void *state) {
    struct gzip *gzip = state;
    gzip->inflateEnd(&gzip->stream);
    free(gzip);
}

static const struct codec gzip_codec = {
    .soname = ZLIB_SONAME, .begin = begin_gzip, .step = step_gzip, .end = end_gzip};
#endif

#ifdef HAVE_ZSTD
#include <zstd.h>
#include <zstd_errors.h>

// The largest window that `zstd --long` may have used.
#define LARGEST_WINDOW_BITS (sizeof(size_t) > 4 ? 31 : 30)

struct zstd {
    ZSTD_DCtx *decoder;
    FUNCTION(ZSTD_createDCtx);
    FUNCTION(ZSTD_DCtx_setParameter);
    FUNCTION(ZSTD_decompressStream);
    FUNCTION(ZSTD_getErrorCode);
    FUNCTION(ZSTD_freeDCtx);
};

static void *begin_zstd(void *library) {
    struct zstd *zstd = NEW(struct zstd);
    const struct library_function functions[] = {
        FUNCTION_OF(zstd, ZSTD_createDCtx),       FUNCTION_OF(zstd, ZSTD_DCtx_setParameter),
        FUNCTION_OF(zstd, ZSTD_decompressStream), FUNCTION_OF(zstd, ZSTD_getErrorCode),
        FUNCTION_OF(zstd, ZSTD_freeDCtx),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(zstd);
        return NULL;
    }
    zstd->decoder = zstd->ZSTD_createDCtx();
    need_memory(zstd->decoder != NULL);
    zstd->ZSTD_DCtx_setParameter(zstd->decoder, ZSTD_d_windowLogMax, LARGEST_WINDOW_BITS);
    return zstd;
}

static enum codec_status step_zstd(void *state, struct codec_buffers *buffers) {
    const struct zstd *zstd = state;
    ZSTD_inBuffer in = {buffers->in.data, buffers->in.size, 0};
    ZSTD_outBuffer out = {buffers->out, buffers->room, 0};
    const size_t status = zstd->ZSTD_decompressStream(zstd->decoder, &out, &in);
    const ZSTD_ErrorCode error = zstd->ZSTD_getErrorCode(status);
    need_memory(error != ZSTD_error_memory_allocation);
    advance(buffers, in.size - in.pos, buffers->out + out.pos);
    switch (error) {
    case ZSTD_error_dictionary_wrong:
        return CODEC_LACKS_DICTIONARY;
    case ZSTD_error_corruption_detected:
    case ZSTD_error_dictionary_corrupted:
        return CODEC_CORRUPT_OR_LACKS_DICTIONARY;
    case ZSTD_error_frameParameter_unsupported:
    case ZSTD_error_frameParameter_windowTooLarge:
        return CODEC_UNSUPPORTED;
    default:
        return status_of(status == 0, error == ZSTD_error_no_error);
    }
}

static void end_zstd(void *state) {
    struct zstd *zstd = state;
    zstd->ZSTD_freeDCtx(zstd->decoder);
    free(zstd);
}

static const struct codec zstd_codec = {
    .soname = ZSTD_SONAME, .begin = begin_zstd, .step = step_zstd, .end = end_zstd};
#endif

#ifdef HAVE_XZ
#include <lzma.h>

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
    need_memory(xz->lzma_stream_decoder(&xz->stream, UINT64_MAX, LZMA_TELL_UNSUPPORTED_CHECK) ==
                LZMA_OK);
    return xz;
}

static enum codec_status step_xz(void *state, struct codec_buffers *buffers) {
    struct xz *xz = state;
    xz->stream.next_in = buffers->in.data;
    xz->stream.avail_in = buffers->in.size;
    xz->stream.next_out = buffers->out;
    xz->stream.avail_out = buffers->room;
    const lzma_ret status = xz->lzma_code(&xz->stream, LZMA_RUN);
    need_memory(status != LZMA_MEM_ERROR);
    advance(buffers, xz->stream.avail_in, xz->stream.next_out);
    switch (status) {
    case LZMA_UNSUPPORTED_CHECK:
        return CODEC_GOES_ON_UNCHECKED;
    case LZMA_OPTIONS_ERROR:
        return CODEC_UNSUPPORTED;
    default:
        return status_of(status == LZMA_STREAM_END, status == LZMA_OK || status == LZMA_BUF_ERROR);
    }
}

static void end_xz(void *state) {
    struct xz *xz = state;
    xz->lzma_end(&xz->stream);
    free(xz);
}

static const struct codec xz_codec = {
    .soname = XZ_SONAME, .begin = begin_xz, .step = step_xz, .end = end_xz};
#endif

#ifdef HAVE_BZIP2
#include <bzlib.h>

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
    need_memory(bzip2->BZ2_bzDecompressInit(&bzip2->stream, 0, 0) == BZ_OK);
    return bzip2;
}

static enum codec_status step_bzip2(void *state, struct codec_buffers *buffers) {
    struct bzip2 *bzip2 = state;
    bzip2->stream.next_in = (char *)buffers->in.data;
    bzip2->stream.avail_in = (unsigned)buffers->in.size;
    bzip2->stream.next_out = (char *)buffers->out;
    bzip2->stream.avail_out = (unsigned)MIN(buffers->room, UINT_MAX);
    const int status = bzip2->BZ2_bzDecompress(&bzip2->stream);
    need_memory(status != BZ_MEM_ERROR);
    advance(buffers, bzip2->stream.avail_in, bzip2->stream.next_out);
    return status_of(status == BZ_STREAM_END, status == BZ_OK);
}

static void end_bzip2(void *state) {
    struct bzip2 *bzip2 = state;
    bzip2->BZ2_bzDecompressEnd(&bzip2->stream);
    free(bzip2);
}

static const struct codec bzip2_codec = {
    .soname = BZIP2_SONAME, .begin = begin_bzip2, .step = step_bzip2, .end = end_bzip2};
#endif

const struct codec *codec_for(enum compression compression) {
    switch (compression) {
#ifdef HAVE_ZLIB
    case COMPRESSION_GZIP:
        return &gzip_codec;
#endif
#ifdef HAVE_ZSTD
    case COMPRESSION_ZSTD:
        return &zstd_codec;
#endif
#ifdef HAVE_XZ
    case COMPRESSION_XZ:
        return &xz_codec;
#endif
#ifdef HAVE_BZIP2
    case COMPRESSION_BZIP2:
        return &bzip2_codec;
#endif
    default:
        return NULL;
    }
}
