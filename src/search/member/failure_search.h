// Tests a file against every check in one pass, with a failure finder for each.
#ifndef PDGREP_SEARCH_MEMBER_FAILURE_SEARCH_H
#define PDGREP_SEARCH_MEMBER_FAILURE_SEARCH_H

#include "search/file_search.h"

// Whether a failure's position is not all that is wanted, so that this search is needed.
bool needs_failure_search(const struct file_search *file);

// There is a stream for each check, at the start of the file.
void search_failures(const struct file_search *file, struct stream *streams);

#endif
