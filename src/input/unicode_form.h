// Puts UTF-8 text in one of Unicode's canonical forms, through libutf8proc. Private to this layer.
//
// The text is taken in segments: a character, with the combining ones after it that may join it or
// change places. Segments do not affect each other, and most cannot change, so they are only
// copied. The library is not loaded until a character comes that could change. Invalid bytes stay
// as they are.
#ifndef PDGREP_INPUT_UNICODE_FORM_H
#define PDGREP_INPUT_UNICODE_FORM_H

#include "base/bytes.h"

// A segment is cut after so many characters, to bound memory. Unicode's Stream-Safe Text Format
// (UAX #15) allows 30 combining characters in a row, which is more than any language needs.
#define LONGEST_SEGMENT 64

enum unicode_form {
    FORM_C, // composed
    FORM_D, // decomposed
};

// Set `form`, and leave the other fields zero.
struct form_filter {
    enum unicode_form form;
    struct utf8proc *library; // or NULL until it is needed
    struct buffer error;      // why the library cannot be had; empty if all is well
};

// Appends the start of the text in the filter's form, and returns how many bytes that took. With
// `is_last` it takes all. Otherwise it leaves a last segment that more text could add to; a line's
// end is never left. After an error, it has taken what came before the segment at fault.
size_t form_filter_add(struct form_filter *filter, struct bytes text, bool is_last,
                       struct buffer *into);
void form_filter_free(struct form_filter *filter);

#endif
