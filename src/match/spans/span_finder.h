// Finds where the matches of a line are, for -o and colours.
//
// Our own automata give POSIX's leftmost-longest matches. One pass backwards marks every position
// where a match starts; from the first, a pass forwards finds the last position where it can end;
// and so on. That is linear in the line, unless each forward pass runs on far beyond its match.
// A span finder belongs to one thread.
#ifndef PDGREP_MATCH_SPANS_SPAN_FINDER_H
#define PDGREP_MATCH_SPANS_SPAN_FINDER_H

#include "automata/lazy.h"
#include "match/spans/reverse_dfa.h"

struct span_finder {
    const struct plan *plan;
    size_t workers;                          // that share the memory
    struct backtracker_scratch *backtracker; // borrowed
    struct span_finder *parts[MOST_PARTS];   // borrowed
    size_t part_count;
    struct lazy *starts;
    struct lazy *ends;
    struct reverse_dfa *dfa;
    uint64_t bytes_offered; // to span_finder_prepare
    struct last_try last_try;

    struct {
        VECTOR_OF(uint64_t);
    } start_bits;
    struct bytes marked; // the text that those are for
    bool is_prepared;    // and it is a whole block

    struct bytes line; // with its terminator, and without any byte-order mark that is passed over
    size_t base;       // the size of that mark
    size_t at;
    struct span upcoming; // the last match found, which may be NO_MATCH
    bool has_upcoming;
};

void span_finder_init(struct span_finder *finder, const struct plan *plan,
                      struct backtracker_scratch *backtracker, size_t workers);
// For each of the pattern's parts.
void span_finder_add_part(struct span_finder *finder, struct span_finder *part);
void span_finder_free(struct span_finder *finder);

// Optional, and only a matter of speed: says that the lines to come are those of these runs of the
// block, until span_finder_release.
void span_finder_prepare(struct span_finder *finder, struct block block, const struct spans *runs);
void span_finder_release(struct span_finder *finder);

// `line` has its terminator, and starts with a byte-order mark of `bom_size` bytes.
void span_finder_begin(struct span_finder *finder, struct bytes line, size_t bom_size);
// The next match that is not empty.
bool span_finder_next(struct span_finder *finder, struct span *match);

#endif
