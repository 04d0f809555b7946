// Text as a screen shows it: without terminal escape sequences, with an LF for each bare CR, and
// in Unicode's form C. terminal.h and unicode_form.h have the rules.
#ifndef PDGREP_INPUT_NORMALIZE_H
#define PDGREP_INPUT_NORMALIZE_H

#include "input/reader.h"

// The steps, in the order in which they are taken. A set of them is their sum.
enum normalize_step {
    NORMALIZE_ESCAPES = 1,
    NORMALIZE_BARE_CRS = 2,
    NORMALIZE_FORM_C = 4,
};

// The steps of --normalize: all, less form C where the locale says that text is not UTF-8.
unsigned normalize_steps_of_locale(void);

// Appends the text as the steps leave it. If that needs libutf8proc and the library cannot be
// loaded, returns false and appends the reason to `error`, which may be NULL.
bool normalize_text(struct bytes text, unsigned steps, struct buffer *into, struct buffer *error);
// Appends the text in form D. Fails as normalize_text does.
bool decompose_text(struct bytes text, struct buffer *into, struct buffer *error);

// Takes over the other reader. The new one holds back only what the next byte may change: a CR, or
// the last character of an unfinished line.
struct reader *normalizing_reader(struct reader *below, unsigned steps);

#endif
