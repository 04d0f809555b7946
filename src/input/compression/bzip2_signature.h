// The signatures of 48 bits that start each block of a bzip2 frame, and its end. Each may stand at
// any bit, and is followed by a checksum.
#ifndef PDGREP_INPUT_COMPRESSION_BZIP2_SIGNATURE_H
#define PDGREP_INPUT_COMPRESSION_BZIP2_SIGNATURE_H

#include "base/bytes.h"

// "BZh", and the level as a digit. The first signature follows.
#define BZIP2_HEADER_SIZE 4
#define BZIP2_SIGNATURE_BITS 48
#define BZIP2_CHECKSUM_BITS 32
#define BZIP2_BLOCK_SIGNATURE UINT64_C(0x314159265359)
#define BZIP2_END_SIGNATURE UINT64_C(0x177245385090)
#define NO_BZIP2_SIGNATURE UINT64_MAX

// Up to 56 bits of the input, as a number. They must all be there.
uint64_t bzip2_bits_at(struct bytes input, uint64_t bit, unsigned count);

// The first bit, at or after `from`, where either signature stands whole; or NO_BZIP2_SIGNATURE.
uint64_t bzip2_find_signature(struct bytes input, uint64_t from);

// The checksum behind the signature at this bit. It must all be there.
static inline uint32_t bzip2_checksum_at(struct bytes input, uint64_t signature) {
    return (uint32_t)bzip2_bits_at(input, signature + BZIP2_SIGNATURE_BITS, BZIP2_CHECKSUM_BITS);
}

// How many bytes hold the signature at this bit, its checksum, and all before them.
static inline size_t bzip2_size_through_checksum(uint64_t signature) {
    return (size_t)((signature + BZIP2_SIGNATURE_BITS + BZIP2_CHECKSUM_BITS + 7) / 8);
}

#endif
