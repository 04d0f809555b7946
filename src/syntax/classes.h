// Named character classes and case folding, as the locale defines them.
#ifndef PDGREP_SYNTAX_CLASSES_H
#define PDGREP_SYNTAX_CLASSES_H

#include "syntax/charset.h"

// Adds a POSIX class such as "alpha". Returns false if there is none of that name.
bool classes_add(struct u32_list *set, enum encoding encoding, struct bytes name);
// Adds the letters, the digits and the underscore.
void classes_add_word(struct u32_list *set, enum encoding encoding);

// Adds the invalid bytes that would be letters in Latin-1. GNU grep's \b takes them for letters.
void classes_add_invalid_letters(struct u32_list *set);

// The character's capital, or the character itself if it has none.
uint32_t classes_upper(enum encoding encoding, uint32_t code);
// Removes the characters that have a capital other than themselves.
void classes_keep_capitals(struct u32_list *set, enum encoding encoding);
// Adds every character that GNU grep -i takes for one of the set's.
void classes_fold_posix(struct u32_list *set, enum encoding encoding);
// Adds every character that PCRE2 takes for one of the set's when it ignores case. In UTF-8 that is
// Unicode's simple case folding.
void classes_fold_perl(struct u32_list *set, enum encoding encoding);

#endif
