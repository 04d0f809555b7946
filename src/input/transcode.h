// A reader that converts another's text, through iconv, to the encoding that patterns are in.
//
// An encoding may be spelled in any way that encoding_name.h allows.
#ifndef PDGREP_INPUT_TRANSCODE_H
#define PDGREP_INPUT_TRANSCODE_H

#include "input/reader.h"

// The locale's encoding, or UTF-8 where that is plain ASCII.
const char *transcoding_target(void);
// Whether iconv can convert from the encoding.
bool transcoding_is_known(const char *encoding);

// Takes over the other reader. A character that cannot be converted is replaced as a whole, and
// with `reports_damage` the first such place is named in the reader's `damage`.
struct reader *transcoding_reader(struct reader *below, const char *encoding, bool reports_damage);

// Appends the text in another encoding, and returns whether all of it could be converted. A
// character that cannot is replaced. If iconv lacks an encoding, nothing is appended.
bool transcode_text(struct bytes text, const char *from, const char *to, struct buffer *into);

#endif
