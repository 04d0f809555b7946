#include "automata/frequencies.h"

#define SAMPLE_SLICES 16
#define SLICE_BYTES 1024

void frequencies_measure(struct frequencies *frequencies, struct bytes sample) {
    uint32_t counts[256] = {0};
    size_t total = 0;
    const size_t stride = MAX(sample.size / SAMPLE_SLICES, SLICE_BYTES);
    for (size_t start = 0; start < sample.size; start += stride) {
        for (size_t at = start; at < MIN(start + SLICE_BYTES, sample.size); at++, total++) {
            counts[sample.data[at]]++;
        }
    }
    for (size_t byte = 0; byte < 256; byte++) {
        // A printable byte that the sample lacks may well come later; others seldom do.
        const double unseen = byte >= ' ' && byte < 0x7F ? 2e-4 : 1e-7;
        frequencies->of_byte[byte] = counts[byte] / (double)MAX(total, 1) + unseen;
    }
}

double frequency_of(const struct frequencies *frequencies, const struct byte_set *set) {
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(set->words); i++) {
        for (uint64_t word = set->words[i]; word;) {
            sum += frequencies->of_byte[i * 64 + bits_pop(&word)];
        }
    }
    return MIN(sum, 1.0);
}
