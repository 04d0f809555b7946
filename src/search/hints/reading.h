// Other ways to read a file, and a hint for each that would change the answer.
//
// A file's first odd bytes suggest a reading: decompressed, in another encoding, or as a screen
// shows it. A sample is read that way, and the pattern is tried on both (see trial.h).
#ifndef PDGREP_SEARCH_HINTS_READING_H
#define PDGREP_SEARCH_HINTS_READING_H

#include "search/file_search.h"

// Sets up the job's odd lines, which are the sample of a line search.
void readings_begin(struct file_search *file);
// Gives the hints for the lines so far, if someone is watching a stream that may never end.
void readings_keep_up(struct file_search *file, struct matcher *matcher);
// Proposes the hints of a job that has ended.
void readings_try(struct file_search *file);

#endif
