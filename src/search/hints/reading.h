// Other ways to read a file, and a hint for each that would change the answer.
//
// A file's first odd bytes suggest a reading: decompressed, in another encoding, or as a screen
// shows it. A sample is read that way, and the pattern is tried on both (see trial.h).
#ifndef PDGREP_SEARCH_HINTS_READING_H
#define PDGREP_SEARCH_HINTS_READING_H

#include "match/matcher.h"
#include "search/hints/hinted_file.h"

// Sets up the file's odd lines, which are the sample of a line search. Free them afterwards.
void readings_begin(struct hinted_file *file);
// If someone is watching a stream that may never end, adds the hints for its lines so far to the
// file's messages.
void readings_keep_up(struct hinted_file *file, struct matcher *matcher);
// Proposes the hints of a file whose search has ended.
void readings_try(struct hinted_file *file, struct matcher *matcher);

#endif
