// Whether any rule of a set matches somewhere in a text that comes in chunks: a file under
// --member=contains, or one very long line. The rules must be regular.
//
// A worker searches the inside of each chunk. A match may also cross the border between chunks, but
// not far: it is bounded, or lies within a line. So the commit keeps that much of the text before
// each border, and searches it together with as much of the text after it.
//
// A line may be too long to keep. The rest of the text then goes through the lazy DFA of the union
// of the rules: at once if that is fast, and otherwise only when memory runs short.
#ifndef PDGREP_SEARCH_RULE_SEARCH_H
#define PDGREP_SEARCH_RULE_SEARCH_H

#include "match/matcher.h"

// For whichever worker is committing.
struct rule_search {
    const struct rule_set *set;
    struct buffer kept; // the end of the text so far
    size_t searched;    // the size of `kept` when it was last looked at
    bool starts_text;   // `kept` does
    size_t bom_size;

    size_t kept_before_stream; // when `kept` has so many bytes, the union is tried
    struct stream *stream;     // of the union, once that has taken over; or NULL
};

void rule_search_init(struct rule_search *search, const struct rule_set *set, size_t bom_size);
void rule_search_free(struct rule_search *search);

// The three functions below return whether they have found a match.

// The work on a chunk.
bool rule_search_inside(struct matcher *matcher, struct bytes chunk);
// The commit of a chunk.
bool rule_search_add(struct rule_search *search, struct matcher *matcher, struct bytes chunk);
// The end of the text. A line's last chunk has ended with its terminator.
bool rule_search_finish(struct rule_search *search, struct matcher *matcher);

#endif
