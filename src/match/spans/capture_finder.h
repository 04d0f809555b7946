// Finds what the groups of a Perl pattern take in a match.
//
// The automata find the match, and know nothing of groups. PCRE2 then runs the match's rule once,
// from the place where the match began. A rule is compiled when it first matches, and only if it
// has a group that is wanted. A capture finder belongs to one thread.
#ifndef PDGREP_MATCH_SPANS_CAPTURE_FINDER_H
#define PDGREP_MATCH_SPANS_CAPTURE_FINDER_H

#include "base/captures.h"
#include "match/plan.h"

struct capture_finder;

// The plan must have capture patterns.
struct capture_finder *capture_finder_new(const struct plan *plan, enum wanted_captures wanted);
void capture_finder_free(struct capture_finder *finder);

// Starts on a text, which has no terminator.
void capture_finder_begin(struct capture_finder *finder, struct bytes text);

// Gives the captures of a rule's match that began at an offset of the text. They are valid until
// the next call. Returns why PCRE2 could not find them, or NULL.
const char *capture_finder_run(struct capture_finder *finder, uint32_t rule, size_t origin,
                               struct captures *captures);

#endif
