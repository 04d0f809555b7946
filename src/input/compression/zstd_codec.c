// zstd, through libzstd.
#include "input/compression/codec.h"

#ifdef HAVE_ZSTD
#include "input/library.h"

#include <stdlib.h>
#include <zstd.h>
#include <zstd_errors.h>

// The largest window that `zstd --long` may have used.
#define LARGEST_WINDOW_BITS (sizeof(size_t) > 4 ? 31 : 30)

struct zstd {
    ZSTD_DCtx *decoder;
    bool may_hold_text; // that it has decoded, and not given yet
    FUNCTION(ZSTD_createDCtx);
    FUNCTION(ZSTD_DCtx_setParameter);
    FUNCTION(ZSTD_decompressStream);
    FUNCTION(ZSTD_decompressDCtx);
    FUNCTION(ZSTD_getErrorCode);
    FUNCTION(ZSTD_freeDCtx);
};

static void *begin_zstd(void *library) {
    struct zstd *zstd = NEW(struct zstd);
    const struct library_function functions[] = {
        FUNCTION_OF(zstd, ZSTD_createDCtx),       FUNCTION_OF(zstd, ZSTD_DCtx_setParameter),
        FUNCTION_OF(zstd, ZSTD_decompressStream), FUNCTION_OF(zstd, ZSTD_getErrorCode),
        FUNCTION_OF(zstd, ZSTD_freeDCtx),         FUNCTION_OF(zstd, ZSTD_decompressDCtx),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(zstd);
        return NULL;
    }
    zstd->decoder = zstd->ZSTD_createDCtx();
    codec_need_memory(zstd->decoder != NULL);
    zstd->ZSTD_DCtx_setParameter(zstd->decoder, ZSTD_d_windowLogMax, LARGEST_WINDOW_BITS);
    return zstd;
}

// A call that meets a fault does not report the text that it has made. So each step either gives
// the library input, of which it decodes at most one block, or takes text from it.
static enum codec_status step_zstd(void *state, struct codec_buffers *buffers) {
    struct zstd *zstd = state;
    const bool takes_text = zstd->may_hold_text;
    if (!takes_text && buffers->in.size == 0) {
        return CODEC_NEEDS_INPUT;
    }
    ZSTD_inBuffer in = {buffers->in.data, takes_text ? 0 : buffers->in.size, 0};
    ZSTD_outBuffer out = {buffers->out, takes_text ? buffers->room : 0, 0};
    const size_t status = zstd->ZSTD_decompressStream(zstd->decoder, &out, &in);
    const ZSTD_ErrorCode error = zstd->ZSTD_getErrorCode(status);
    codec_need_memory(error != ZSTD_error_memory_allocation);
    codec_advance(buffers, buffers->in.size - in.pos, buffers->out + out.pos);
    zstd->may_hold_text = out.pos == out.size;
    switch (error) {
    case ZSTD_error_no_error:
        return status == 0 ? CODEC_FRAME_ENDS : CODEC_GOES_ON;
    case ZSTD_error_dictionary_wrong:
        return CODEC_LACKS_DICTIONARY;
    case ZSTD_error_corruption_detected:
    case ZSTD_error_dictionary_corrupted:
        return CODEC_CORRUPT_OR_LACKS_DICTIONARY;
    case ZSTD_error_frameParameter_unsupported:
    case ZSTD_error_frameParameter_windowTooLarge:
        return CODEC_UNSUPPORTED;
    default:
        return CODEC_CORRUPT;
    }
}

// With all of the text in one place, the library needs no window of its own to copy from.
static bool decode_zstd_frames(const struct section_decoder *decoder, const struct section *section,
                               struct codec_buffers *buffers) {
    (void)section;
    const struct zstd *zstd = decoder->state;
    const size_t size = zstd->ZSTD_decompressDCtx(zstd->decoder, buffers->out, buffers->room,
                                                  buffers->in.data, buffers->in.size);
    const ZSTD_ErrorCode error = zstd->ZSTD_getErrorCode(size);
    if (error == ZSTD_error_no_error) {
        codec_advance(buffers, 0, buffers->out + size);
    } else if (error == ZSTD_error_dstSize_tooSmall) {
        buffers->room = 0;
    }
    return error == ZSTD_error_no_error;
}

static void end_zstd(void *state) {
    struct zstd *zstd = state;
    zstd->ZSTD_freeDCtx(zstd->decoder);
    free(zstd);
}

const struct codec zstd_codec = {.compression = COMPRESSION_ZSTD,
                                 .soname = ZSTD_SONAME,
                                 .begin = begin_zstd,
                                 .step = step_zstd,
                                 .end = end_zstd,
                                 .decode_section = decode_zstd_frames};
#endif
