// Sets of characters, as sorted ranges.
//
// A set is a list of bounds: first, end, first, end, ... where each range runs from its first code
// up to, and without, its end. Ranges may be added in any order; charset_tidy sorts and joins them.
#ifndef PDGREP_SYNTAX_CHARSET_H
#define PDGREP_SYNTAX_CHARSET_H

#include "base/encoding.h"

void charset_add(struct u32_list *set, uint32_t code);
// Adds the codes from `first` to `last`, both included.
void charset_add_range(struct u32_list *set, uint32_t first, uint32_t last);
// Sorts the ranges, and joins those that touch or overlap.
void charset_tidy(struct u32_list *set);
// Replaces the set by the valid characters that it lacks. Leaves it tidy.
void charset_invert(struct u32_list *set, enum encoding encoding);
// Whether a tidy set has the character.
bool charset_has(struct u32_view set, uint32_t code);
// Whether a tidy set has any character of the range.
bool charset_meets(struct u32_view set, struct code_range range);
// Whether a tidy set has every character of the range.
bool charset_covers(struct u32_view set, struct code_range range);

#endif
