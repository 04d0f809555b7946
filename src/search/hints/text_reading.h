// The readings of a text that change only some of its lines: --normalize, another encoding, and -U.
#ifndef PDGREP_SEARCH_HINTS_TEXT_READING_H
#define PDGREP_SEARCH_HINTS_TEXT_READING_H

#include "search/hints/trial.h"

// What makes a line worth reading another way for this file, as a set of `enum oddity`.
unsigned text_oddities(const struct hinted_file *file);
// Proposes a hint for each reading of the sample that changes the answer.
void text_readings_try(const struct trial *trial, struct bytes sample);

#endif
