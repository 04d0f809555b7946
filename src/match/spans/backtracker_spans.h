// Finds matches with a backtracker. Where that reaches a limit, another source takes over the line,
// so the backtracker's errors are never reported.
#ifndef PDGREP_MATCH_SPANS_BACKTRACKER_SPANS_H
#define PDGREP_MATCH_SPANS_BACKTRACKER_SPANS_H

#include "match/spans/span_finder.h"

// The new source owns the fallback.
struct span_source *backtracker_spans_new(const struct backtracker *backtracker,
                                          struct span_source *fallback);

#endif
