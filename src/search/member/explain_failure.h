// Works out what --why says of a failure, as far as the text before it shows.
#ifndef PDGREP_SEARCH_MEMBER_EXPLAIN_FAILURE_H
#define PDGREP_SEARCH_MEMBER_EXPLAIN_FAILURE_H

#include "match/matcher.h"
#include "search/member/failure.h"
#include "search/member/recent_text.h"

// The stream and the recent text end before the character that was found. `found` is that character
// up to its fatal byte, and is empty at the end of the text. The matcher is the check's.
void explain_failure(struct failure *failure, struct stream *stream, struct matcher *matcher,
                     const struct recent_text *recent, struct bytes found);

#endif
