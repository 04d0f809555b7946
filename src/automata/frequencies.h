// How common each byte is in the input, as estimated from a sample.
#ifndef PDGREP_AUTOMATA_FREQUENCIES_H
#define PDGREP_AUTOMATA_FREQUENCIES_H

#include "base/bits.h"
#include "base/bytes.h"

// The share of each byte value in a sample. None is zero.
struct frequencies {
    double of_byte[256];
};

void frequencies_measure(struct frequencies *frequencies, struct bytes sample);
double frequency_of(const struct frequencies *frequencies, const struct byte_set *set);

#endif
