// lz4, through liblz4: its frames, and the legacy format of `lz4 -l`.
#include "input/compression/codec.h"

#ifdef HAVE_LZ4
#include "input/library.h"

#include <lz4.h>
#include <lz4frame.h>
#include <stdlib.h>

// A block is followed by at most its checksum and the next block's size.
#define LONGEST_BLOCK_TRAILER 8

struct lz4 {
    LZ4F_dctx *decoder;
    size_t wanted;      // the bytes up to the next block's data, as the library has said
    bool may_hold_text; // that it has decoded, and not given yet
    FUNCTION(LZ4F_createDecompressionContext);
    FUNCTION(LZ4F_decompress);
    FUNCTION(LZ4F_isError);
    FUNCTION(LZ4F_getErrorName);
    FUNCTION(LZ4F_freeDecompressionContext);
};

static void *begin_lz4(void *library) {
    struct lz4 *lz4 = NEW(struct lz4);
    const struct library_function functions[] = {
        FUNCTION_OF(lz4, LZ4F_createDecompressionContext),
        FUNCTION_OF(lz4, LZ4F_decompress),
        FUNCTION_OF(lz4, LZ4F_isError),
        FUNCTION_OF(lz4, LZ4F_getErrorName),
        FUNCTION_OF(lz4, LZ4F_freeDecompressionContext),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(lz4);
        return NULL;
    }
    codec_need_memory(lz4->LZ4F_createDecompressionContext(&lz4->decoder, LZ4F_VERSION) == 0);
    return lz4;
}

// A call that meets a fault does not report the text that it has made. So the library gets no input
// while it holds text, and gets the bytes at the end of a block one at a time.
static size_t input_for_call(const struct lz4 *lz4) {
    if (lz4->may_hold_text) {
        return 0;
    }
    return lz4->wanted > LONGEST_BLOCK_TRAILER ? lz4->wanted - LONGEST_BLOCK_TRAILER : 1;
}

static enum codec_status step_lz4(void *state, struct codec_buffers *buffers) {
    struct lz4 *lz4 = state;
    size_t used = MIN(input_for_call(lz4), buffers->in.size);
    size_t made = buffers->room;
    lz4->wanted =
        lz4->LZ4F_decompress(lz4->decoder, buffers->out, &made, buffers->in.data, &used, NULL);
    if (lz4->LZ4F_isError(lz4->wanted)) {
        // The codes of errors are not in the library's stable interface.
        codec_need_memory(!strstr(lz4->LZ4F_getErrorName(lz4->wanted), "allocation"));
        return CODEC_CORRUPT;
    }
    codec_advance(buffers, buffers->in.size - used, buffers->out + made);
    lz4->may_hold_text = buffers->room == 0;
    return codec_status_of(buffers, lz4->wanted == 0, true);
}

static void end_lz4(void *state) {
    struct lz4 *lz4 = state;
    lz4->LZ4F_freeDecompressionContext(lz4->decoder);
    free(lz4);
}

const struct codec lz4_codec = {.compression = COMPRESSION_LZ4,
                                .soname = LZ4_SONAME,
                                .begin = begin_lz4,
                                .step = step_lz4,
                                .end = end_lz4};

// A legacy frame is a signature, and then blocks that each follow their size. Both take four bytes.
// The frame ends with the input, or with a number that is too large for a size.
#define LEGACY_FIELD_SIZE 4
#define LEGACY_BLOCK_SIZE (8 << 20)

struct legacy_lz4 {
    bool is_past_signature;
    struct bytes ready; // what is left of the last block's text
    FUNCTION(LZ4_decompress_safe);
    uint8_t text[];
};

static void *begin_legacy_lz4(void *library) {
    struct legacy_lz4 *lz4 = allocate(1, sizeof *lz4 + LEGACY_BLOCK_SIZE);
    *lz4 = (struct legacy_lz4){0};
    const struct library_function function = FUNCTION_OF(lz4, LZ4_decompress_safe);
    if (!library_load(library, &function, 1)) {
        free(lz4);
        return NULL;
    }
    return lz4;
}

static enum codec_status decode_legacy_block(struct legacy_lz4 *lz4,
                                             struct codec_buffers *buffers) {
    const struct bytes in = buffers->in;
    if (in.size < LEGACY_FIELD_SIZE) {
        return in.size == 0 && buffers->in_is_all ? CODEC_FRAME_ENDS : CODEC_NEEDS_INPUT;
    }
    const uint32_t size = little_endian_u32(in.data);
    if (size == 0 || size > LZ4_COMPRESSBOUND(LEGACY_BLOCK_SIZE)) {
        return CODEC_FRAME_ENDS;
    }
    const struct bytes block = bytes_from(in, LEGACY_FIELD_SIZE);
    if (block.size < size) {
        return CODEC_NEEDS_INPUT;
    }
    const int made = lz4->LZ4_decompress_safe((const char *)block.data, (char *)lz4->text,
                                              (int)size, LEGACY_BLOCK_SIZE);
    if (made < 0) {
        return CODEC_CORRUPT;
    }
    lz4->ready = (struct bytes){lz4->text, (size_t)made};
    buffers->in = bytes_from(block, size);
    return CODEC_GOES_ON;
}

static enum codec_status step_legacy_lz4(void *state, struct codec_buffers *buffers) {
    struct legacy_lz4 *lz4 = state;
    if (!lz4->is_past_signature) {
        buffers->in = bytes_from(buffers->in, LEGACY_FIELD_SIZE);
        lz4->is_past_signature = true;
    }
    if (lz4->ready.size == 0) {
        return decode_legacy_block(lz4, buffers);
    }
    codec_give(buffers, &lz4->ready);
    return CODEC_GOES_ON;
}

const struct codec legacy_lz4_codec = {.compression = COMPRESSION_LEGACY_LZ4,
                                       .soname = LZ4_SONAME,
                                       .begin = begin_legacy_lz4,
                                       .step = step_legacy_lz4,
                                       .end = free};
#endif
