// Shows a file's characters to a person. What a terminal would obey or hide is spelled as an
// escape.
#ifndef PDGREP_OUTPUT_SHOWN_TEXT_H
#define PDGREP_OUTPUT_SHOWN_TEXT_H

#include "base/encoding.h"

// Whether the character can be shown as it is.
bool is_visible(uint32_t code, enum encoding encoding);

// Appends the character or its escape, and returns how many columns that takes.
size_t show_character(struct buffer *out, uint32_t code, enum encoding encoding);

// Appends the part of a line around a place, and returns the columns before that place. Where the
// line is cut, "..." stands for the rest.
size_t show_excerpt(struct buffer *out, struct bytes before, struct bytes after,
                    enum encoding encoding);

#endif
