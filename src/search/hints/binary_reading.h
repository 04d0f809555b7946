// The readings of a file that is no text as it stands: compressed, or UTF-16 without a byte-order
// mark.
//
// Such a reading changes every line, so its sample is one long piece of the file. If that is too
// short to show whether the answer would change, the hint is given: the search as it was cannot
// have been what was meant.
#ifndef PDGREP_SEARCH_HINTS_BINARY_READING_H
#define PDGREP_SEARCH_HINTS_BINARY_READING_H

#include "search/hints/trial.h"

// Returns whether the file is compressed or an archive, and may then propose a hint.
bool compressed_reading_try(const struct trial *trial);
// Proposes a hint if the text at the first NUL is UTF-16.
void utf16_reading_try(const struct trial *trial, uint64_t first_nul);

#endif
