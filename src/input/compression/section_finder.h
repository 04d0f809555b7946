// Finds the sections of compressed data: the parts that can be decoded without what precedes them.
//
//   gzip   some BGZF frames in a row. Unlike other gzip frames, those state their size
//   zstd   some frames in a row. A frame's size follows from the headers of its blocks
//   xz     a block. Its size follows from the headers of its LZMA2 data
//   bzip2  a block. It has no size, but starts with a signature of 48 bits, at any bit
//
// A finder only guesses. The data may be damaged, and any 48 bits may stand inside a bzip2 block.
// section_queue.h says how a guess is verified.
#ifndef PDGREP_INPUT_COMPRESSION_SECTION_FINDER_H
#define PDGREP_INPUT_COMPRESSION_SECTION_FINDER_H

#include "input/signature.h"

// A place where a section may start.
struct section_start {
    uint64_t bit;     // counted from the start of some bytes, from the highest bit of each
    unsigned setting; // from the header of the frame: xz's kind of checksum, or bzip2's level
};

struct section {
    struct section_start start;
    uint64_t end_bit;
    size_t input_end; // the offset of the first byte that a decoder does not need
    size_t text_size; // exact for xz, and otherwise one that the text is unlikely to pass
    // What the end of the frame verifies: the checksum of a bzip2 block, or the size of an xz block
    // without its padding.
    uint64_t summary;
};

struct section_limits {
    size_t least_text; // frames are put together until they have so much
    size_t most_text;  // nothing larger is a section
};

// Finds the first section at or after a place in the input, which is the start of a frame or a
// block, or the end of a section. The answer is open if the input ends too soon.
enum answer section_find(enum compression compression, struct bytes input,
                         struct section_start from, struct section_limits limits,
                         struct section *found);

// section_find at the start of a file. The section is good for its size, but not to be decoded.
enum answer first_section_find(struct bytes file_start, struct section_limits limits,
                               struct section *found);

#endif
