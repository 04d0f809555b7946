// Hands over what the checks have found in one file: each failure, or else that it is a member.
#ifndef PDGREP_SEARCH_MEMBER_VERDICTS_H
#define PDGREP_SEARCH_MEMBER_VERDICTS_H

#include "search/file_search.h"
#include "search/listing.h"

struct verdicts {
    const struct file_search *file;
    struct listing listing;
    uint64_t failures;
    bool blames_crlf;
};

void verdicts_init(struct verdicts *verdicts, const struct file_search *file);
// With `blames_crlf`, the text failed at a CRLF where a bare newline would have done.
void verdicts_add_failure(struct verdicts *verdicts, struct verdict_result failure,
                          bool blames_crlf);
// Whether -m has had its failures. Those that are added after that are dropped.
bool verdicts_are_enough(const struct verdicts *verdicts);
// Sets the file's outcome. A file that could not be read is no member.
void verdicts_finish(struct verdicts *verdicts);

#endif
