// A quick test for text that is probably not UTF-8, or not in Unicode's form C.
#ifndef PDGREP_KERNEL_ODD_UTF8_H
#define PDGREP_KERNEL_ODD_UTF8_H

#include "base/bytes.h"

// Whether a lead byte lacks its continuation, a continuation lacks its lead, or a character is one
// of the common combining characters that form C joins to a letter: accents, Arabic hamza, Korean
// vowels and finals, and Japanese voicing. The text must not start or end inside a character.
bool utf8_looks_odd(struct bytes text);

#endif
