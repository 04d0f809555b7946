// A place where a check fails, from when it is found until the rest of its line has been read.
#ifndef PDGREP_SEARCH_MEMBER_FAILURE_H
#define PDGREP_SEARCH_MEMBER_FAILURE_H

#include "match/why/definition_finder.h"
#include "output/results.h"

struct failure {
    uint32_t check;
    struct position position;

    struct buffer excerpt; // of the line, around the character that was found
    size_t found;          // that character's offset in the excerpt
    // That character is a CR, or an LF after one, and a newline in the CR's place would have done.
    bool cr_hides_newline;
    bool has_line_end; // the end of the line has been read, if not kept

    // Only if failures are explained.
    struct expected expected;
    struct definition_names definitions;
    enum likely_cause cause;
};

struct failures {
    VECTOR_OF(struct failure);
};

void failure_free(struct failure *failure);
void failures_free(struct failures *failures);

// Gives the failure the text that follows what it has had.
void failure_read_on(struct failure *failure, struct bytes text);
// Whether more text would be of no use to it.
bool failure_has_excerpt(const struct failure *failure);
// Whether it is at a CRLF, where a bare newline would have done.
bool failure_blames_crlf(const struct failure *failure);

// The explanation of a failure that has no position, because a term of the plan does not hold.
struct explanation explanation_of_term(const struct plan *plan, size_t term);
// The result is valid as long as the failure is.
struct explanation failure_explanation(const struct failure *failure, enum encoding encoding);

#endif
