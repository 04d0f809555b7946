// The text of --replace, in ripgrep's notation.
//
// $1 and $name stand for what a group took, and so do ${1} and ${name}. Group 0 is the whole match.
// $$ is a dollar, and so is a $ that starts none of these.
#ifndef PDGREP_OUTPUT_REPLACEMENT_H
#define PDGREP_OUTPUT_REPLACEMENT_H

#include "base/captures.h"
#include "output/sink.h"

struct replacement {
    const char *text;    // NULL if matches are not replaced
    bool takes_any_name; // in braces, as grok's fields need; and not only letters, digits and _
};

// Writes what stands for a match. A group that took no part in it, or that there is not, gives no
// text.
void replacement_write(const struct replacement *replacement, struct bytes match,
                       struct captures captures, struct sink *sink);
// What replacement_write would write. The caller frees it.
struct buffer replacement_text(const struct replacement *replacement, struct bytes match,
                               struct captures captures);

// Whether the last byte that replacement_write would write is this one.
bool replacement_ends_with(const struct replacement *replacement, struct bytes match,
                           struct captures captures, uint8_t byte);

enum wanted_captures replacement_wants(const struct replacement *replacement);

#endif
