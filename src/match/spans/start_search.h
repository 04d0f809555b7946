// Finds the matches of a pattern that begins with a factor, by running forwards from each place
// where that stands. It serves --multiline, for piece_finder.h.
//
// Nothing is read backwards or copied, so a factor costs no more than the bytes that its search
// reads. That may be the same bytes again and again, so the search keeps count, and gives up.
#ifndef PDGREP_MATCH_SPANS_START_SEARCH_H
#define PDGREP_MATCH_SPANS_START_SEARCH_H

#include "match/spans/span_finder.h"

// One search of a piece, which goes on after its end.
struct start_search {
    struct span_finder *spans;
    struct bytes piece;
    struct u32_view starts; // that are still to be tried, as offsets from `base`
    size_t base;
    size_t at;         // no match that begins earlier is still to be found
    size_t bytes_read; // by searches that failed, or past the ends of matches
    bool is_stuck;     // `at` is open, or the search has read too much
};

// Finds the next match, and leaves `at` where it began. Returns false if there is none, or the
// search is stuck.
bool start_search_next(struct start_search *search, struct span *match);

#endif
