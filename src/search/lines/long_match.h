// Whether one term matches a line that is too long to be matched whole.
//
// The line is matched as a stream, from the state maps that the workers made of its pieces. A rule
// set has no stream, and searches the pieces themselves: see rule_search.h.
//
// Each function's matcher is the calling thread's for that term.
#ifndef PDGREP_SEARCH_LINES_LONG_MATCH_H
#define PDGREP_SEARCH_LINES_LONG_MATCH_H

#include "input/source.h"
#include "match/matcher.h"
#include "search/rule_search.h"

#include <stdatomic.h>

// What a worker has found out about a piece, for one term.
struct prepared_match {
    struct state_map map;
    bool is_searched; // for the rules of a set: see rule_search_inside
    bool has_rule_match;
};

struct long_match {
    struct plan *plan;
    const struct source *source;
    const struct rule_set *rules; // if the line is matched by those, and not as a stream

    // Of the open line.
    struct stream stream;
    struct rule_search rule_search;
    atomic_bool has_match; // a rule or a span has been found. Any worker may read it

    // The DFA for streams, which the first worker that meets a long line asks the plan for.
    pthread_mutex_t lock;
    bool has_asked;
    const struct prepared_dfa *prepared;
};

void long_match_init(struct long_match *match, struct plan *plan);
void long_match_free(struct long_match *match);

void long_match_begin_file(struct long_match *match, const struct source *source);

// The work on a piece, which any of the file's threads may do. The other functions are for the
// worker that commits.
void long_match_prepare(struct long_match *match, struct matcher *matcher, struct bytes piece,
                        size_t threads, struct prepared_match *prepared);

// Starts a line. Whoever ends one clears `has_match`, so that the workers see that soon.
void long_match_begin(struct long_match *match, size_t bom_size);

// `prepared` may be NULL.
void long_match_add(struct long_match *match, struct matcher *matcher, struct bytes piece,
                    const struct prepared_match *prepared);

// Whether the line is sure to match, however it goes on.
bool long_match_is_sure(const struct long_match *match);

// Whether the line matches, now that it has its terminator. If the pattern is not regular, a yes
// is still to be confirmed.
bool long_match_finish(struct long_match *match, struct matcher *matcher);

#endif
