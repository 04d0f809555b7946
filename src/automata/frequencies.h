// How common each byte is in the input, as estimated from a sample.
#ifndef PDGREP_AUTOMATA_FREQUENCIES_H
#define PDGREP_AUTOMATA_FREQUENCIES_H

#include "base/bits.h"
#include "base/bytes.h"

// The share of each byte value in a sample. None is zero.
struct frequencies {
    double of_byte[256];
};

// Counts the bytes of a few slices, spread evenly over the sample.
void frequencies_measure(struct frequencies *frequencies, struct bytes sample);
// The share of the input's bytes that are in the set; at most 1.
double frequency_of(const struct frequencies *frequencies, const struct byte_set *set);

#endif
