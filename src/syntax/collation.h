// Ranges in bracket expressions, which in most locales follow the dictionary and not the code.
#ifndef PDGREP_SYNTAX_COLLATION_H
#define PDGREP_SYNTAX_COLLATION_H

#include "syntax/charset.h"

// Whether the locale has an order of its own. C, POSIX and C.UTF-8 have none.
bool collation_is_active(void);
// A character's position in the order, or UINT32_MAX if it has none.
uint32_t collation_position(enum encoding encoding, uint32_t code);
// Adds the characters that the order puts from `first` to `last`, both included.
void collation_add_range(struct u32_list *set, enum encoding encoding, uint32_t first,
                         uint32_t last);

#endif
