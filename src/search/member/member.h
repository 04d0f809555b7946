// The membership job: is the whole file in the language?
#ifndef PDGREP_SEARCH_MEMBER_MEMBER_H
#define PDGREP_SEARCH_MEMBER_MEMBER_H

#include "search/file_search.h"

// The lines of a stretch of text, for the position of a failure.
struct text_extent {
    uint64_t newlines;
    uint64_t last_line; // the size of what follows the last of those
};

struct text_extent text_extent_of(const struct file_search *file, struct bytes text);
void text_extent_add(struct text_extent *tally, struct text_extent next);

// How far a test has come. It is all that a worker needs to carry on with the next range.
struct member_state {
    struct text_extent passed; // the text before the next byte, or before the fatal one
    uint32_t states[2];        // of a stream with a machine: of its first run and its last
    bool is_dead;
    bool blames_crlf;
    // The last chunk ended in a CR, and a newline in its place would not have been fatal.
    bool cr_hides_newline;
    bool goes_on; // the next byte matters
};

// Whether a verdict will say where a file fails.
bool member_locates(const struct file_search *file);
// Moves a trace, and the workers's stream, through the job's source.
void member_run(struct file_search *file, struct member_state *trace);

// Sets the stream to the start of the file. Returns false if the file is to be skipped.
bool member_begin(struct file_search *file);
// Gives the verdict, unless the file could not be read.
void member_finish(struct file_search *file, struct member_state trace, bool is_member);

void search_member(struct file_search *file);

#endif
