// bzip2, through libbz2.
//
// The library reads only whole frames, and a block is to be decoded by any thread. So each block is
// shown to it as the start of a frame of its own: a header, and then the block's bits, shifted so
// that they start at a byte. The library verifies the block's checksum. The frame's checksum, which
// combines those, is verified here.
//
// The library reads all of a block before it makes any text, and takes no byte sooner than it must.
// That tells where the block ends, to within eight bits. The next signature tells the rest.
#include "input/compression/codec.h"

#ifdef HAVE_BZIP2
#include "input/compression/bzip2_signature.h"
#include "input/library.h"

#include <bzlib.h>
#include <stdlib.h>

enum bzip2_place {
    AT_HEADER,
    AT_SIGNATURE,
    AT_BLOCK,
    READING_BLOCK, // the input starts with the last byte that the library has had, if any
    GIVING_TEXT,
    AFTER_BLOCK,
};

struct bzip2 {
    enum bzip2_place place;
    unsigned level;
    unsigned bit; // of its first byte, at which the signature or the block starts
    uint32_t frame_checksum;
    bool has_stream;
    bool has_read; // any of the block
    bz_stream stream;
    FUNCTION(BZ2_bzDecompressInit);
    FUNCTION(BZ2_bzDecompress);
    FUNCTION(BZ2_bzDecompressEnd);

    // A call that meets a fault may not report the text that it has made. With a buffer of one
    // size, what is lost does not depend on the caller.
    uint8_t text[16 * KIB];
    struct bytes ready; // what is left of that text
    int status;         // of the call that made it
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
    return bzip2;
}

static void end_stream(struct bzip2 *bzip2) {
    if (bzip2->has_stream) {
        bzip2->BZ2_bzDecompressEnd(&bzip2->stream);
    }
    bzip2->has_stream = false;
}

// Gives the library input, and no room for text. Returns how much of it was used.
static size_t feed(struct bzip2 *bzip2, struct bytes input) {
    bzip2->stream.next_in = (char *)input.data;
    bzip2->stream.avail_in = (unsigned)input.size;
    bzip2->stream.next_out = (char *)bzip2->text;
    bzip2->stream.avail_out = 0;
    bzip2->status = bzip2->BZ2_bzDecompress(&bzip2->stream);
    codec_need_memory(bzip2->status != BZ_MEM_ERROR);
    return input.size - bzip2->stream.avail_in;
}

// Gives the library room for text, and no input.
static void make_text(struct bzip2 *bzip2) {
    bzip2->stream.avail_in = 0;
    bzip2->stream.next_out = (char *)bzip2->text;
    bzip2->stream.avail_out = sizeof bzip2->text;
    bzip2->status = bzip2->BZ2_bzDecompress(&bzip2->stream);
    bzip2->ready = (struct bytes){bzip2->text, sizeof bzip2->text - bzip2->stream.avail_out};
}

static void add_to_frame_checksum(struct bzip2 *bzip2, uint32_t block_checksum) {
    const uint32_t sum = bzip2->frame_checksum;
    bzip2->frame_checksum = (sum << 1 | sum >> 31) ^ block_checksum;
}

static enum codec_status read_header(struct bzip2 *bzip2, struct codec_buffers *buffers) {
    bzip2->level = buffers->in.data[BZIP2_HEADER_SIZE - 1] - (unsigned)'0';
    buffers->in = bytes_from(buffers->in, BZIP2_HEADER_SIZE);
    bzip2->place = AT_SIGNATURE;
    return CODEC_GOES_ON;
}

static enum codec_status read_signature(struct bzip2 *bzip2, struct codec_buffers *buffers) {
    const struct bytes in = buffers->in;
    const size_t size = bzip2_size_through_checksum(bzip2->bit);
    if (in.size < size) {
        return CODEC_NEEDS_INPUT;
    }
    if (bzip2_bits_at(in, bzip2->bit, BZIP2_SIGNATURE_BITS) == BZIP2_BLOCK_SIGNATURE) {
        bzip2->place = AT_BLOCK;
        buffers->block = (struct section_start){bzip2->bit, bzip2->level};
        return CODEC_BLOCK_STARTS;
    }
    buffers->in = bytes_from(in, size);
    const bool agrees = bzip2_checksum_at(in, bzip2->bit) == bzip2->frame_checksum;
    return agrees ? CODEC_FRAME_ENDS : CODEC_CORRUPT;
}

static enum codec_status begin_block(struct bzip2 *bzip2, struct bytes in) {
    add_to_frame_checksum(bzip2, bzip2_checksum_at(in, bzip2->bit));
    end_stream(bzip2);
    bzip2->stream = (bz_stream){0};
    codec_need_memory(bzip2->BZ2_bzDecompressInit(&bzip2->stream, 0, 0) == BZ_OK);
    bzip2->has_stream = true;
    bzip2->has_read = false;
    const uint8_t header[BZIP2_HEADER_SIZE] = {'B', 'Z', 'h', (uint8_t)('0' + bzip2->level)};
    feed(bzip2, (struct bytes){header, sizeof header});
    bzip2->place = READING_BLOCK;
    return CODEC_GOES_ON;
}

static enum codec_status read_block(struct bzip2 *bzip2, struct codec_buffers *buffers) {
    const struct bytes unread = bytes_from(buffers->in, bzip2->has_read);
    uint8_t shifted[KIB];
    size_t size = 0;
    for (; size < sizeof shifted && size + 1 < unread.size; size++) {
        const unsigned pair = (unsigned)unread.data[size] << 8 | unread.data[size + 1];
        shifted[size] = (uint8_t)(pair >> (8 - bzip2->bit));
    }
    // A file that is cut short may still hold all of the block.
    const bool takes_last_bits = buffers->in_is_all && unread.size == 1;
    if (takes_last_bits) {
        shifted[size++] = (uint8_t)(unread.data[0] << bzip2->bit);
    }
    if (size == 0) {
        return CODEC_NEEDS_INPUT;
    }
    const size_t used = feed(bzip2, (struct bytes){shifted, size});
    if (bzip2->status != BZ_OK) {
        return takes_last_bits ? CODEC_NEEDS_INPUT : CODEC_CORRUPT;
    }
    buffers->in = bytes_from(buffers->in, bzip2->has_read + used - 1);
    bzip2->has_read = true;
    make_text(bzip2);
    if (bzip2->ready.size > 0 || bzip2->status != BZ_OK) {
        bzip2->place = GIVING_TEXT;
    }
    return CODEC_GOES_ON;
}

static enum codec_status give_text(struct bzip2 *bzip2, struct codec_buffers *buffers) {
    if (bzip2->ready.size > 0) {
        codec_give(buffers, &bzip2->ready);
    } else if (bzip2->status != BZ_OK) {
        return CODEC_CORRUPT;
    } else if (bzip2->stream.avail_out == 0) {
        make_text(bzip2);
    } else {
        bzip2->place = AFTER_BLOCK;
    }
    return CODEC_GOES_ON;
}

// The block's last bit is among the eight of the last byte that the library has had.
static enum codec_status find_end_of_block(struct bzip2 *bzip2, struct codec_buffers *buffers) {
    const uint64_t latest = bzip2->bit + 8;
    const size_t size = (size_t)(latest + BZIP2_SIGNATURE_BITS + 7) / 8;
    if (buffers->in.size < size) {
        return CODEC_NEEDS_INPUT;
    }
    const uint64_t end = bzip2_find_signature(bytes_slice(buffers->in, 0, size), bzip2->bit + 1);
    if (end > latest) {
        return CODEC_CORRUPT;
    }
    buffers->in = bytes_from(buffers->in, (size_t)end / 8);
    bzip2->bit = end % 8;
    bzip2->place = AT_SIGNATURE;
    return CODEC_GOES_ON;
}

static enum codec_status step_bzip2(void *state, struct codec_buffers *buffers) {
    struct bzip2 *bzip2 = state;
    switch (bzip2->place) {
    case AT_HEADER:
        return read_header(bzip2, buffers);
    case AT_SIGNATURE:
        return read_signature(bzip2, buffers);
    case AT_BLOCK:
        return begin_block(bzip2, buffers->in);
    case READING_BLOCK:
        return read_block(bzip2, buffers);
    case GIVING_TEXT:
        return give_text(bzip2, buffers);
    case AFTER_BLOCK:
        break;
    }
    return find_end_of_block(bzip2, buffers);
}

static bool decode_bzip2_block(const struct section_decoder *decoder, const struct section *section,
                               struct codec_buffers *buffers) {
    struct bzip2 *bzip2 = decoder->state;
    bzip2->place = AT_BLOCK;
    bzip2->level = section->start.setting;
    bzip2->bit = (unsigned)section->start.bit;
    while (bzip2->place != AT_SIGNATURE) {
        if (buffers->room == 0 || atomic_load(decoder->is_cancelled)) {
            return false;
        }
        if (step_bzip2(bzip2, buffers) != CODEC_GOES_ON) {
            return false;
        }
    }
    return 8 * (uint64_t)(section->input_end - buffers->in.size) + bzip2->bit == section->end_bit;
}

static void pass_bzip2_block(void *state, const struct section *section) {
    struct bzip2 *bzip2 = state;
    add_to_frame_checksum(bzip2, (uint32_t)section->summary);
    bzip2->bit = section->end_bit % 8;
    bzip2->place = AT_SIGNATURE;
}

static void end_bzip2(void *state) {
    end_stream(state);
    free(state);
}

const struct codec bzip2_codec = {.compression = COMPRESSION_BZIP2,
                                  .soname = BZIP2_SONAME,
                                  .begin = begin_bzip2,
                                  .step = step_bzip2,
                                  .end = end_bzip2,
                                  .decode_section = decode_bzip2_block,
                                  .pass_block = pass_bzip2_block};
#endif
