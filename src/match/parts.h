// Sorts a list of patterns into parts that can each be compiled as one.
//
// Two things are decided for a whole compiled pattern: whether a backtracker has the last word, and
// whether UTF-8 is matched byte by byte. Either changes the answer in a few corners. So that one
// pattern never changes what another selects, those that need different decisions are kept apart.
#ifndef PDGREP_MATCH_PARTS_H
#define PDGREP_MATCH_PARTS_H

#include "syntax/syntax.h"

// The kind of a part is a set of these flags.
enum {
    PART_IRREGULAR = 1,
    PART_IN_BYTES = 2,
    MOST_PARTS = 4
};

// The patterns of one part, and the place of each in the whole list.
struct part_patterns {
    struct {
        VECTOR_OF(struct bytes);
    } texts;
    struct u32_list places;
};

// Whether any of the patterns, given their traits, must be matched byte by byte. GNU grep finds
// $'\xc3' inside an accented letter, but where words begin and end cannot be told that way.
bool parts_need_bytes(struct bytes traits, const struct syntax_options *options);

// Given the traits of each pattern, fills in the parts by kind. Some stay empty. Returns false,
// having done nothing, if all patterns can be compiled as one.
bool parts_sort(struct pattern_list patterns, struct bytes traits,
                const struct syntax_options *options, struct part_patterns parts[MOST_PARTS]);
void part_patterns_free(struct part_patterns *part);

#endif
