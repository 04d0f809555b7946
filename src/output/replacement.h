// The text of --replace, in ripgrep's notation.
//
// $1 and $name stand for what a group took, and so do ${1} and ${name}. Group 0 is the whole match.
// $$ is a dollar, and so is a $ that starts none of these.
#ifndef PDGREP_OUTPUT_REPLACEMENT_H
#define PDGREP_OUTPUT_REPLACEMENT_H

#include "base/captures.h"

struct replacement {
    const char *text;    // NULL if matches are not replaced
    bool takes_any_name; // in braces, as grok's fields need; and not only letters, digits and _
};

enum replacement_part_kind {
    PART_TEXT,
    PART_NUMBERED_GROUP,
    PART_NAMED_GROUP
};

struct replacement_part {
    enum replacement_part_kind kind;
    struct bytes text; // the text itself, or the group's number or name
    uint32_t number;
};

// Takes the first part off what is left of a replacement's text, which must not be empty.
struct replacement_part replacement_take_part(const struct replacement *replacement,
                                              struct bytes *rest);

// The text for a part. A group that took no part in the match, or that there is not, gives none.
struct bytes replacement_part_text(struct replacement_part part, struct bytes match,
                                   struct captures captures);

enum wanted_captures replacement_wants(const struct replacement *replacement);

#endif
