// Takes the long words of an ASCII text out of a bitmap of gram_table.h. A search for whole words
// of a bounded length cannot match there, and the digests of a log are full of digits.
#ifndef PDGREP_KERNEL_LONG_WORDS_H
#define PDGREP_KERNEL_LONG_WORDS_H

#include "kernel/gram_table.h"

#define LONGEST_KEPT_WORD 63

// Makes the probe that passes every ASCII byte but the letters and the digits.
void long_words_init_probe(struct probes *probe);

// Clears the bits of some runs of letters and digits, all longer than `longest`, which is at most
// LONGEST_KEPT_WORD. `scratch` has as many words as the bitmap.
void long_words_clear(uint64_t *bitmap, uint64_t *scratch, const struct scans *scans,
                      const struct probes *probe, struct bytes text, size_t longest);

#endif
