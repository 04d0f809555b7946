// The readings of a file that is no text as it stands: compressed, or UTF-16 without a mark.
//
// In these, every line would change, so the sample is a stretch of the file. If that is too short
// to show whether the answer would change, the hint is given: the search as it was cannot have been
// what was meant.
#ifndef PDGREP_SEARCH_HINTS_BINARY_READING_H
#define PDGREP_SEARCH_HINTS_BINARY_READING_H

#include "search/hints/trial.h"

// Both may propose a hint. The first returns whether the file is compressed, or an archive.
bool compressed_reading_try(const struct trial *trial);
void utf16_reading_try(const struct trial *trial, uint64_t first_nul);

#endif
