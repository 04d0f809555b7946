// xz, through liblzma.
//
// A frame is a header, any number of blocks, an index that lists their sizes, and a footer. The
// library gets these parts one at a time, so that a block can be decoded by another thread.
#include "input/compression/codec.h"

#ifdef HAVE_XZ
#include "input/library.h"

#include <lzma.h>
#include <stdlib.h>

// How much of a section is decoded between two looks at whether it is still wanted: some 3 ms.
#define TEXT_BETWEEN_LOOKS (256 * KIB)

enum xz_place {
    AT_HEADER,
    BETWEEN_BLOCKS,
    AT_BLOCK_HEADER,
    IN_BLOCK,
    IN_INDEX,
    AT_FOOTER,
};

struct xz {
    enum xz_place place;
    lzma_stream_flags header;
    lzma_block block;
    lzma_stream stream;     // of that block
    lzma_index_hash *index; // what the index should say of the blocks so far
    FUNCTION(lzma_stream_header_decode);
    FUNCTION(lzma_check_is_supported);
    FUNCTION(lzma_block_header_decode);
    FUNCTION(lzma_block_decoder);
    FUNCTION(lzma_code);
    FUNCTION(lzma_block_unpadded_size);
    FUNCTION(lzma_end);
    FUNCTION(lzma_index_hash_init);
    FUNCTION(lzma_index_hash_append);
    FUNCTION(lzma_index_hash_decode);
    FUNCTION(lzma_index_hash_size);
    FUNCTION(lzma_index_hash_end);
    FUNCTION(lzma_stream_footer_decode);
};

static void *begin_xz(void *library) {
    struct xz *xz = NEW(struct xz);
    const struct library_function functions[] = {
        FUNCTION_OF(xz, lzma_stream_header_decode),
        FUNCTION_OF(xz, lzma_check_is_supported),
        FUNCTION_OF(xz, lzma_block_header_decode),
        FUNCTION_OF(xz, lzma_block_decoder),
        FUNCTION_OF(xz, lzma_code),
        FUNCTION_OF(xz, lzma_block_unpadded_size),
        FUNCTION_OF(xz, lzma_end),
        FUNCTION_OF(xz, lzma_index_hash_init),
        FUNCTION_OF(xz, lzma_index_hash_append),
        FUNCTION_OF(xz, lzma_index_hash_decode),
        FUNCTION_OF(xz, lzma_index_hash_size),
        FUNCTION_OF(xz, lzma_index_hash_end),
        FUNCTION_OF(xz, lzma_stream_footer_decode),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(xz);
        return NULL;
    }
    xz->index = xz->lzma_index_hash_init(NULL, NULL);
    codec_need_memory(xz->index != NULL);
    return xz;
}

static enum codec_status status_of(lzma_ret result) {
    codec_need_memory(result != LZMA_MEM_ERROR);
    if (result == LZMA_OPTIONS_ERROR) {
        return CODEC_UNSUPPORTED;
    }
    const bool goes_on = result == LZMA_OK || result == LZMA_STREAM_END || result == LZMA_BUF_ERROR;
    return goes_on ? CODEC_GOES_ON : CODEC_CORRUPT;
}

static enum codec_status read_header(struct xz *xz, struct codec_buffers *buffers) {
    if (buffers->in.size < LZMA_STREAM_HEADER_SIZE) {
        return CODEC_NEEDS_INPUT;
    }
    const lzma_ret result = xz->lzma_stream_header_decode(&xz->header, buffers->in.data);
    if (result != LZMA_OK) {
        return status_of(result);
    }
    buffers->in = bytes_from(buffers->in, LZMA_STREAM_HEADER_SIZE);
    xz->place = BETWEEN_BLOCKS;
    return xz->lzma_check_is_supported(xz->header.check) ? CODEC_GOES_ON : CODEC_GOES_ON_UNCHECKED;
}

// A zero in place of the size of a block's header starts the index.
static enum codec_status find_block(struct xz *xz, struct codec_buffers *buffers) {
    if (buffers->in.size == 0) {
        return CODEC_NEEDS_INPUT;
    }
    if (buffers->in.data[0] == 0) {
        xz->place = IN_INDEX;
        return CODEC_GOES_ON;
    }
    xz->place = AT_BLOCK_HEADER;
    buffers->block = (struct section_start){.setting = xz->header.check};
    return CODEC_BLOCK_STARTS;
}

static enum codec_status read_block_header(struct xz *xz, struct codec_buffers *buffers) {
    const uint32_t size = lzma_block_header_size_decode(buffers->in.data[0]);
    if (buffers->in.size < size) {
        return CODEC_NEEDS_INPUT;
    }
    lzma_filter filters[LZMA_FILTERS_MAX + 1];
    xz->block = (lzma_block){.header_size = size, .check = xz->header.check, .filters = filters};
    lzma_ret result = xz->lzma_block_header_decode(&xz->block, NULL, buffers->in.data);
    if (result == LZMA_OK) {
        result = xz->lzma_block_decoder(&xz->stream, &xz->block);
        for (size_t i = 0; filters[i].id != LZMA_VLI_UNKNOWN; i++) {
            free(filters[i].options);
        }
    }
    xz->block.filters = NULL;
    buffers->in = bytes_from(buffers->in, size);
    xz->place = IN_BLOCK;
    return status_of(result);
}

// Decodes at most so much of the block's text.
static lzma_ret decode(struct xz *xz, struct codec_buffers *buffers, size_t most) {
    xz->stream.next_in = buffers->in.data;
    xz->stream.avail_in = buffers->in.size;
    xz->stream.next_out = buffers->out;
    xz->stream.avail_out = MIN(buffers->room, most);
    const lzma_ret result = xz->lzma_code(&xz->stream, LZMA_RUN);
    codec_advance(buffers, xz->stream.avail_in, xz->stream.next_out);
    return result;
}

static lzma_ret end_block(struct xz *xz, uint64_t unpadded_size, uint64_t text_size) {
    xz->place = BETWEEN_BLOCKS;
    return xz->lzma_index_hash_append(xz->index, unpadded_size, text_size);
}

static enum codec_status read_block(struct xz *xz, struct codec_buffers *buffers) {
    const lzma_ret result = decode(xz, buffers, SIZE_MAX);
    if (result == LZMA_STREAM_END) {
        const uint64_t size = xz->lzma_block_unpadded_size(&xz->block);
        return status_of(end_block(xz, size, xz->block.uncompressed_size));
    }
    const enum codec_status status = status_of(result);
    return status == CODEC_GOES_ON ? codec_status_of(buffers, false, true) : status;
}

static enum codec_status read_index(struct xz *xz, struct codec_buffers *buffers) {
    if (buffers->in.size == 0) {
        return CODEC_NEEDS_INPUT;
    }
    size_t used = 0;
    const lzma_ret result =
        xz->lzma_index_hash_decode(xz->index, buffers->in.data, &used, buffers->in.size);
    buffers->in = bytes_from(buffers->in, used);
    xz->place = result == LZMA_STREAM_END ? AT_FOOTER : IN_INDEX;
    return status_of(result);
}

static enum codec_status read_footer(const struct xz *xz, struct codec_buffers *buffers) {
    if (buffers->in.size < LZMA_STREAM_HEADER_SIZE) {
        return CODEC_NEEDS_INPUT;
    }
    lzma_stream_flags footer;
    const lzma_ret result = xz->lzma_stream_footer_decode(&footer, buffers->in.data);
    if (result != LZMA_OK) {
        return status_of(result);
    }
    buffers->in = bytes_from(buffers->in, LZMA_STREAM_HEADER_SIZE);
    const bool agrees = footer.check == xz->header.check &&
                        footer.backward_size == xz->lzma_index_hash_size(xz->index);
    return agrees ? CODEC_FRAME_ENDS : CODEC_CORRUPT;
}

static enum codec_status step_xz(void *state, struct codec_buffers *buffers) {
    struct xz *xz = state;
    switch (xz->place) {
    case AT_HEADER:
        return read_header(xz, buffers);
    case BETWEEN_BLOCKS:
        return find_block(xz, buffers);
    case AT_BLOCK_HEADER:
        return read_block_header(xz, buffers);
    case IN_BLOCK:
        return read_block(xz, buffers);
    case IN_INDEX:
        return read_index(xz, buffers);
    case AT_FOOTER:
        break;
    }
    return read_footer(xz, buffers);
}

static bool decode_xz_block(const struct section_decoder *decoder, const struct section *section,
                            struct codec_buffers *buffers) {
    struct xz *xz = decoder->state;
    xz->header.check = (lzma_check)section->start.setting;
    if (read_block_header(xz, buffers) != CODEC_GOES_ON) {
        return false;
    }
    lzma_ret result = LZMA_OK;
    while (result == LZMA_OK && !atomic_load(decoder->is_cancelled)) {
        result = decode(xz, buffers, TEXT_BETWEEN_LOOKS);
    }
    return result == LZMA_STREAM_END && buffers->in.size == 0 &&
           xz->lzma_block_unpadded_size(&xz->block) == section->summary &&
           xz->block.uncompressed_size == section->text_size;
}

// If the index cannot take the block, it fails to agree when it is read.
static void pass_xz_block(void *state, const struct section *section) {
    end_block(state, section->summary, section->text_size);
}

static void end_xz(void *state) {
    struct xz *xz = state;
    xz->lzma_end(&xz->stream);
    xz->lzma_index_hash_end(xz->index, NULL);
    free(xz);
}

const struct codec xz_codec = {.compression = COMPRESSION_XZ,
                               .soname = XZ_SONAME,
                               .begin = begin_xz,
                               .step = step_xz,
                               .end = end_xz,
                               .decode_section = decode_xz_block,
                               .pass_block = pass_xz_block};
#endif
