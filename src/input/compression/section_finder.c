// The layouts are those of the SAM specification (for BGZF), RFC 8878, and the .xz file format.
#include "input/compression/section_finder.h"

#include "input/compression/bzip2_signature.h"

// A walk over headers. It may pass the end of the input, and reads zeros there.
struct header_walk {
    struct bytes input;
    uint64_t at;
};

static bool has_run_out(const struct header_walk *walk) {
    return walk->at > walk->input.size;
}

// The answer for a header that is wrong, unless it was made of the zeros past the end.
static enum answer no_unless_run_out(const struct header_walk *walk) {
    return has_run_out(walk) ? ANSWER_OPEN : ANSWER_NO;
}

static enum answer yes_unless_run_out(const struct header_walk *walk) {
    return has_run_out(walk) ? ANSWER_OPEN : ANSWER_YES;
}

static uint8_t take_byte(struct header_walk *walk) {
    walk->at++;
    return has_run_out(walk) ? 0 : walk->input.data[walk->at - 1];
}

static uint64_t take_little_endian(struct header_walk *walk, unsigned size) {
    uint64_t number = 0;
    for (unsigned i = 0; i < size; i++) {
        number |= (uint64_t)take_byte(walk) << 8 * i;
    }
    return number;
}

static struct section whole_bytes(uint64_t start, uint64_t end, uint64_t text_size) {
    return (struct section){.start.bit = 8 * start,
                            .end_bit = 8 * end,
                            .input_end = (size_t)end,
                            .text_size = (size_t)text_size};
}

// Walks over one frame, and sets the size of its text. It may give up once that is above `most`.
typedef enum answer frame_walker(struct header_walk *walk, uint64_t most, uint64_t *text_size);

// A gzip header with only an extra field, whose first part is "BC" and has two bytes.
#define BGZF_START 0x04088B1F
#define BGZF_SIZE_FIELD 0x00024342
#define SMALLEST_BGZF_FRAME 28

static enum answer walk_bgzf_frame(struct header_walk *walk, uint64_t most, uint64_t *text_size) {
    (void)most;
    const uint64_t start = walk->at;
    if (take_little_endian(walk, 4) != BGZF_START) {
        return no_unless_run_out(walk);
    }
    walk->at += 8; // the time, two bytes of remarks, and the size of the extra field
    const uint64_t field = take_little_endian(walk, 4);
    const uint64_t frame_size = take_little_endian(walk, 2) + 1;
    if (field != BGZF_SIZE_FIELD || frame_size < SMALLEST_BGZF_FRAME) {
        return no_unless_run_out(walk);
    }
    walk->at = start + frame_size - 4;
    *text_size = take_little_endian(walk, 4);
    return yes_unless_run_out(walk);
}

#define ZSTD_FRAME_START 0xFD2FB528
#define SKIPPABLE_FRAME_START 0x184D2A50 // its last four bits may be any
#define LARGEST_ZSTD_BLOCK (128 * KIB)
// A writer that flushes each line makes blocks that are far from full. So a small block is taken to
// hold at most this many times its size.
#define HIGHEST_ZSTD_RATIO 64

enum zstd_block_type {
    ZSTD_RAW_BLOCK,
    ZSTD_REPEATED_BYTE,
    ZSTD_COMPRESSED_BLOCK,
};

static enum answer walk_zstd_blocks(struct header_walk *walk, uint64_t most, uint64_t *text_size) {
    *text_size = 0;
    for (bool is_last = false; !is_last && !has_run_out(walk);) {
        const uint64_t header = take_little_endian(walk, 3);
        const uint64_t type = header >> 1 & 3;
        const uint64_t size = header >> 3;
        is_last = header & 1;
        if (type == ZSTD_COMPRESSED_BLOCK) {
            *text_size += MIN(size * HIGHEST_ZSTD_RATIO, LARGEST_ZSTD_BLOCK);
        } else {
            *text_size += size;
        }
        if (type > ZSTD_COMPRESSED_BLOCK || *text_size > most) {
            return no_unless_run_out(walk);
        }
        walk->at += type == ZSTD_REPEATED_BYTE ? 1 : size;
    }
    return yes_unless_run_out(walk);
}

static enum answer walk_zstd_frame(struct header_walk *walk, uint64_t most, uint64_t *text_size) {
    static const unsigned dictionary_field_sizes[] = {0, 1, 2, 4};
    const uint64_t signature = take_little_endian(walk, 4);
    if (signature >> 4 == SKIPPABLE_FRAME_START >> 4) {
        const uint64_t size = take_little_endian(walk, 4);
        walk->at += size;
        *text_size = 0;
        return size > most ? no_unless_run_out(walk) : yes_unless_run_out(walk);
    }
    if (signature != ZSTD_FRAME_START) {
        return no_unless_run_out(walk);
    }
    const uint8_t flags = take_byte(walk);
    const bool lacks_window_field = flags & 0x20;
    const bool has_checksum = flags & 4;
    const unsigned size_field_size = flags >> 6 > 0 ? 1U << (flags >> 6) : lacks_window_field;
    walk->at += !lacks_window_field + dictionary_field_sizes[flags & 3];
    const uint64_t size_field = take_little_endian(walk, size_field_size);
    const uint64_t stated_size = size_field_size == 2 ? size_field + 256 : size_field;
    if (stated_size > most) {
        return no_unless_run_out(walk);
    }
    const enum answer answer =
        walk_zstd_blocks(walk, size_field_size > 0 ? UINT64_MAX : most, text_size);
    if (size_field_size > 0) {
        *text_size = stated_size;
    }
    walk->at += has_checksum ? 4 : 0;
    return answer == ANSWER_YES ? yes_unless_run_out(walk) : answer;
}

// The decompressor passes over skippable frames by itself, and would never ask for a section that
// started with one.
static enum answer find_frames(frame_walker *walk_frame, struct header_walk walk,
                               struct section_limits limits, struct section *found) {
    uint64_t start = walk.at;
    uint64_t text_size = 0;
    bool has_frame = false;
    enum answer answer = ANSWER_YES;
    // Frames may have no text, so a section also ends once it has enough input.
    while (MAX(text_size, walk.at - start) < limits.least_text) {
        const bool is_skipped =
            !has_frame && starts_skippable_frame(bytes_from(walk.input, (size_t)walk.at));
        uint64_t more = 0;
        answer = walk_frame(&walk, limits.most_text - text_size, &more);
        if (answer == ANSWER_YES && more > limits.most_text - text_size) {
            answer = ANSWER_NO;
        }
        if (answer != ANSWER_YES) {
            break;
        }
        if (is_skipped) {
            start = walk.at;
        } else {
            has_frame = true;
            text_size += more;
            *found = whole_bytes(start, walk.at, text_size);
        }
    }
    return has_frame ? ANSWER_YES : answer;
}

#define XZ_HEADER_SIZE 12
#define XZ_FOOTER_SIZE 12
#define XZ_SIGNATURE UINT64_C(0x005A587A37FD)
#define XZ_LONGEST_NUMBER 9

static uint64_t take_xz_number(struct header_walk *walk) {
    uint64_t number = 0;
    uint8_t byte = 0x80;
    for (unsigned i = 0; i < XZ_LONGEST_NUMBER && byte & 0x80; i++) {
        byte = take_byte(walk);
        number |= (uint64_t)(byte & 0x7F) << 7 * i;
    }
    return number;
}

// Each part of an xz frame is padded to a multiple of four bytes.
static void pass_xz_padding(struct header_walk *walk, uint64_t part_start) {
    walk->at += (part_start - walk->at) % 4;
}

// Walks from the index of one frame, over its footer and any zeros, to the next frame.
static void walk_to_next_xz_frame(struct header_walk *walk) {
    const uint64_t start = walk->at++;
    for (uint64_t blocks = take_xz_number(walk); blocks > 0 && !has_run_out(walk); blocks--) {
        take_xz_number(walk);
        take_xz_number(walk);
    }
    pass_xz_padding(walk, start);
    walk->at += 4 + XZ_FOOTER_SIZE; // the index ends with a checksum
    while (walk->at < walk->input.size && walk->input.data[walk->at] == 0) {
        walk->at++;
    }
}

static enum answer walk_xz_header(struct header_walk *walk, unsigned *checksum_kind) {
    const uint64_t start = walk->at;
    const uint64_t signature = take_little_endian(walk, 6);
    *checksum_kind = (unsigned)take_little_endian(walk, 2) >> 8 & 0xF;
    walk->at = start + XZ_HEADER_SIZE;
    return signature == XZ_SIGNATURE ? yes_unless_run_out(walk) : no_unless_run_out(walk);
}

// The size of a part of LZMA2 data, less one, in two bytes with the high one first.
static uint64_t take_lzma2_size(struct header_walk *walk) {
    const uint64_t high = take_byte(walk);
    return (high << 8 | take_byte(walk)) + 1;
}

// The first byte of each part of LZMA2 data.
enum {
    LZMA2_END = 0,
    LZMA2_LAST_STORED = 2,
    LZMA2_FIRST_COMPRESSED = 0x80, // its low five bits are the highest of the text's size
    LZMA2_FIRST_WITH_SETTINGS = 0xC0,
};

static enum answer walk_lzma2(struct header_walk *walk, uint64_t most, uint64_t *text_size) {
    *text_size = 0;
    for (uint8_t kind = take_byte(walk); kind != LZMA2_END; kind = take_byte(walk)) {
        uint64_t size = take_lzma2_size(walk);
        *text_size += size;
        if (kind >= LZMA2_FIRST_COMPRESSED) {
            *text_size += (uint64_t)(kind & 0x1F) << 16;
            size = take_lzma2_size(walk) + (kind >= LZMA2_FIRST_WITH_SETTINGS);
        }
        const bool is_known = kind <= LZMA2_LAST_STORED || kind >= LZMA2_FIRST_COMPRESSED;
        if (!is_known || *text_size > most) {
            return no_unless_run_out(walk);
        }
        walk->at += size;
    }
    return yes_unless_run_out(walk);
}

static enum answer find_xz_block(struct header_walk walk, unsigned checksum_kind, size_t most_text,
                                 struct section *found) {
    // A zero in place of the size of a block's header starts the index.
    while (walk.at < walk.input.size && walk.input.data[walk.at] == 0) {
        walk_to_next_xz_frame(&walk);
        const enum answer answer = walk_xz_header(&walk, &checksum_kind);
        if (answer != ANSWER_YES) {
            return answer;
        }
    }
    const uint64_t start = walk.at;
    const uint64_t header_size = 4 * ((uint64_t)take_byte(&walk) + 1);
    walk.at = start + header_size;
    uint64_t text_size = 0;
    const enum answer answer = walk_lzma2(&walk, most_text, &text_size);
    if (answer != ANSWER_YES) {
        return answer;
    }
    const uint64_t checksum_size = checksum_kind == 0 ? 0 : 4U << (checksum_kind - 1) / 3;
    const uint64_t unpadded_size = walk.at - start + checksum_size;
    pass_xz_padding(&walk, start);
    walk.at += checksum_size;
    *found = whole_bytes(start, walk.at, text_size);
    found->start.setting = checksum_kind;
    found->summary = unpadded_size;
    return yes_unless_run_out(&walk);
}

// A block has 900,000 symbols at most, of up to 20 bits each.
#define LONGEST_BZIP2_BLOCK (3 * MIB)
// A block holds 100,000 bytes for each level, after runs of one byte have been shortened. This
// allows for text that was three times as long.
#define BZIP2_TEXT_PER_LEVEL 300000

// The level of a later frame is taken to be that of this one.
static enum answer find_bzip2_block(struct bytes input, struct section_start from, size_t most_text,
                                    struct section *found) {
    uint64_t start = bzip2_find_signature(input, from.bit);
    while (start != NO_BZIP2_SIGNATURE &&
           bzip2_bits_at(input, start, BZIP2_SIGNATURE_BITS) == BZIP2_END_SIGNATURE) {
        start = bzip2_find_signature(input, start + BZIP2_SIGNATURE_BITS);
    }
    const uint64_t end =
        start == NO_BZIP2_SIGNATURE
            ? NO_BZIP2_SIGNATURE
            : bzip2_find_signature(input, start + BZIP2_SIGNATURE_BITS + BZIP2_CHECKSUM_BITS);
    if (end == NO_BZIP2_SIGNATURE || bzip2_size_through_checksum(end) > input.size) {
        return input.size < from.bit / 8 + LONGEST_BZIP2_BLOCK ? ANSWER_OPEN : ANSWER_NO;
    }
    *found =
        (struct section){.start = {start, from.setting},
                         .end_bit = end,
                         .input_end = bzip2_size_through_checksum(end),
                         .text_size = MIN((size_t)from.setting * BZIP2_TEXT_PER_LEVEL, most_text),
                         .summary = bzip2_checksum_at(input, start)};
    return ANSWER_YES;
}

enum answer section_find(enum compression compression, struct bytes input,
                         struct section_start from, struct section_limits limits,
                         struct section *found) {
    const struct header_walk walk = {input, from.bit / 8};
    switch (compression) {
    case COMPRESSION_GZIP:
        return find_frames(walk_bgzf_frame, walk, limits, found);
    case COMPRESSION_ZSTD:
        return find_frames(walk_zstd_frame, walk, limits, found);
    case COMPRESSION_XZ:
        return find_xz_block(walk, from.setting, limits.most_text, found);
    case COMPRESSION_BZIP2:
        return find_bzip2_block(input, from, limits.most_text, found);
    default:
        return ANSWER_NO;
    }
}

enum answer first_section_find(struct bytes file_start, struct section_limits limits,
                               struct section *found) {
    const struct signature *format = compression_signature(file_start);
    if (!format) {
        return ANSWER_NO;
    }
    const struct section_start from = {
        .bit = format->compression == COMPRESSION_XZ ? 8 * XZ_HEADER_SIZE : 0};
    return section_find(format->compression, file_start, from, limits, found);
}
