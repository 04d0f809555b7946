// The readings of a file that is no text as it stands: compressed, or UTF-16 without a mark.
//
// In these, every line would change, so the sample is a stretch of the file. If that leaves the
// answer open, the hint is given: the search as it was cannot have been what was meant.
#ifndef PDGREP_SEARCH_BINARY_READING_H
#define PDGREP_SEARCH_BINARY_READING_H

#include "search/trial.h"

// Both may propose a hint. `room` is as for a sample of lines.

// Returns whether the file is compressed, or an archive.
bool compressed_reading_try(const struct trial *trial, size_t room);
void utf16_reading_try(const struct trial *trial, uint64_t first_nul, size_t room);

#endif
