// What a set of characters looks like as bytes, and how often the input has it.
#ifndef PDGREP_AUTOMATA_ENCODED_SET_H
#define PDGREP_AUTOMATA_ENCODED_SET_H

#include "automata/frequencies.h"
#include "base/bits.h"
#include "base/encoding.h"

// The members of a set may differ in length: under -i, s is also the two bytes of the long s. The
// shape describes those of the commonest length. The others are its strays, and are known by their
// first two bytes.
struct encoded_set {
    uint32_t length; // zero if the strays are too common to be treated apart
    struct byte_set bytes[UTF8_MAX_LENGTH];
    bool exact; // every string of those bytes is a member
    double frequency;
    struct byte_set stray_bytes[2];
};

// The terminator is no member of any set.
struct encoded_set encoded_set_of(struct u32_view set, enum encoding encoding, int terminator,
                                  const struct frequencies *frequencies);

#endif
