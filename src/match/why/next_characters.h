// Finds the characters with which a stream's text could go on to become a member.
#ifndef PDGREP_MATCH_WHY_NEXT_CHARACTERS_H
#define PDGREP_MATCH_WHY_NEXT_CHARACTERS_H

#include "base/expected.h"
#include "match/stream/stream.h"

// Replaces `expected`. The stream must stand between two characters, and is left there.
void find_next_characters(struct stream *stream, struct speculator *speculator,
                          struct expected *expected);

// Whether a byte that is not valid in UTF-8 is among the characters that could come next.
bool takes_invalid_byte(struct stream *stream, struct speculator *speculator, uint8_t byte);

// Whether the text before a stream is a member only as one with a line ending too many, so that
// nothing may follow. `expected` is what find_next_characters gives there.
bool is_after_extra_line_ending(const struct stream *stream, const struct expected *expected);
// As is_after_extra_line_ending, for a caller that has not called find_next_characters.
bool stands_after_extra_line_ending(struct stream *stream, struct speculator *speculator);

#endif
