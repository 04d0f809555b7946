// The way in to this layer: searches all the files that the options name.
#ifndef PDGREP_SEARCH_SEARCH_H
#define PDGREP_SEARCH_SEARCH_H

#include "search/total_outcome.h"

struct delegate;

// Writes results to standard output, and messages to standard error. The delegate (see delegate.h)
// may be NULL.
enum exit_status search_all(const struct search_options *options, struct plan *plan,
                            struct delegate *delegate);

#endif
