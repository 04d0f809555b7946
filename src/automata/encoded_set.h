// What a set of characters looks like as bytes, and how often the input has it.
#ifndef PDGREP_AUTOMATA_ENCODED_SET_H
#define PDGREP_AUTOMATA_ENCODED_SET_H

#include "automata/frequencies.h"
#include "base/bits.h"
#include "base/encoding.h"

// The characters of a set may differ in length: under -i, s is also the two bytes of the long s. An
// encoded set describes those of one length: one byte if there are any, and otherwise the
// commonest. The other characters are its strays, and are known by their first two bytes.
struct encoded_set {
    uint32_t length; // zero if the strays are too common to be treated apart
    struct byte_set bytes[UTF8_MAX_LENGTH];
    bool exact; // every string that `bytes` can spell is a character of the set
    double frequency;
    struct byte_set stray_bytes[2];
};

// The terminator is left out of the set, since no line holds it.
struct encoded_set encoded_set_of(struct u32_view set, enum encoding encoding, int terminator,
                                  const struct frequencies *frequencies);

#endif
