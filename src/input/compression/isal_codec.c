// gzip, through ISA-L, which inflates about twice as fast as zlib.
//
// The header is read here. ISA-L 2.30 lets reserved flags pass, and gets a header's checksum wrong
// if the header comes in pieces.
#include "input/compression/codec.h"

#ifdef HAVE_ISAL
#include "input/library.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>

// From RFC 1952.
#define FIXED_HEADER_SIZE 10
#define METHOD_DEFLATE 8
enum header_flag {
    HAS_CHECKSUM = 2,
    HAS_EXTRA_FIELD = 4,
    HAS_NAME = 8,
    HAS_COMMENT = 16,
    RESERVED_FLAGS = 0xE0,
};

// The format has no limit, but the header must be in memory all at once.
#define LONGEST_HEADER MIB

struct isal {
    bool is_past_header;
    bool has_failed;
    FUNCTION(isal_inflate_init);
    FUNCTION(isal_inflate);
    FUNCTION(crc32_gzip_refl);
    struct inflate_state stream;
};

static void *begin_isal(void *library) {
    // Zeroing ISA-L's buffers took most of the time for frames of one line.
    struct isal *isal = allocate(1, sizeof *isal);
    memset(isal, 0, offsetof(struct isal, stream));
    const struct library_function functions[] = {
        FUNCTION_OF(isal, isal_inflate_init),
        FUNCTION_OF(isal, isal_inflate),
        FUNCTION_OF(isal, crc32_gzip_refl),
    };
    if (!library_load(library, functions, COUNT_OF(functions))) {
        free(isal);
        return NULL;
    }
    isal->isal_inflate_init(&isal->stream);
    isal->stream.crc_flag = ISAL_GZIP_NO_HDR_VER;
    return isal;
}

// The size of the header, or more than that of the input if it is not all there.
static size_t header_size(struct bytes in, uint8_t flags) {
    size_t size = FIXED_HEADER_SIZE;
    if (flags & HAS_EXTRA_FIELD) {
        size += 2;
        size += size <= in.size ? little_endian_u16(in.data + FIXED_HEADER_SIZE) : 0U;
    }
    if (flags & HAS_NAME && size <= in.size) {
        size = bytes_find(in, size, '\0') + 1;
    }
    if (flags & HAS_COMMENT && size <= in.size) {
        size = bytes_find(in, size, '\0') + 1;
    }
    return flags & HAS_CHECKSUM ? size + 2 : size;
}

static enum codec_status read_header(struct isal *isal, struct codec_buffers *buffers) {
    const struct bytes in = buffers->in;
    if (in.size < 4) {
        return CODEC_NEEDS_INPUT;
    }
    const uint8_t flags = in.data[3];
    const size_t size = header_size(in, flags);
    if (in.data[2] != METHOD_DEFLATE || flags & RESERVED_FLAGS || size > LONGEST_HEADER) {
        return CODEC_UNSUPPORTED;
    }
    if (size > in.size) {
        return CODEC_NEEDS_INPUT;
    }
    if (flags & HAS_CHECKSUM) {
        const uint16_t checksum = (uint16_t)isal->crc32_gzip_refl(0, in.data, size - 2);
        if (checksum != little_endian_u16(in.data + size - 2)) {
            return CODEC_CORRUPT;
        }
    }
    buffers->in = bytes_from(in, size);
    isal->is_past_header = true;
    return CODEC_GOES_ON;
}

// Gives the text that ISA-L had decoded into its own buffer when it met a fault.
static enum codec_status give_last_text(struct inflate_state *stream,
                                        struct codec_buffers *buffers) {
    const size_t left = (size_t)MAX(stream->tmp_out_valid - stream->tmp_out_processed, 0);
    if (left == 0) {
        return CODEC_CORRUPT;
    }
    const size_t size = MIN(left, buffers->room);
    memcpy(buffers->out, stream->tmp_out_buffer + stream->tmp_out_processed, size);
    stream->tmp_out_processed += (int32_t)size;
    codec_advance(buffers, buffers->in.size, buffers->out + size);
    return CODEC_GOES_ON;
}

static enum codec_status step_isal(void *state, struct codec_buffers *buffers) {
    struct isal *isal = state;
    struct inflate_state *stream = &isal->stream;
    if (!isal->is_past_header) {
        return read_header(isal, buffers);
    }
    if (isal->has_failed) {
        return give_last_text(stream, buffers);
    }
    stream->next_in = (uint8_t *)buffers->in.data;
    stream->avail_in = (uint32_t)buffers->in.size;
    stream->next_out = buffers->out;
    stream->avail_out = (uint32_t)MIN(buffers->room, UINT32_MAX);
    isal->has_failed = isal->isal_inflate(stream) < 0;
    codec_advance(buffers, stream->avail_in, stream->next_out);
    if (isal->has_failed) {
        return CODEC_GOES_ON;
    }
    return codec_status_of(buffers, stream->block_state == ISAL_BLOCK_FINISH, true);
}

const struct codec isal_codec = {.compression = COMPRESSION_GZIP,
                                 .soname = ISAL_SONAME,
                                 .begin = begin_isal,
                                 .step = step_isal,
                                 .end = free,
                                 .decode_section = codec_decode_frames};
#endif
