// The definitions in force, each at an index that never changes. A zeroed dictionary is empty.
#ifndef PDGREP_SYNTAX_GROK_DICTIONARY_H
#define PDGREP_SYNTAX_GROK_DICTIONARY_H

#include "syntax/grok/definition.h"

#define NO_DEFINITION UINT32_MAX

// The hash spares a search from reading other definitions' names.
struct dictionary_slot {
    uint32_t hash;
    uint32_t number; // the definition's index + 1, or zero if the slot is empty
};

struct dictionary {
    struct definitions definitions;
    struct dictionary_slot *slots; // open addressing
    size_t slot_count;
};

// Returns the definition's index. It takes the place of an earlier one with the same name, unless
// that name is empty. Its texts are not copied.
uint32_t dictionary_add(struct dictionary *dictionary, const struct definition *definition);
// The index of the definition with this name, or NO_DEFINITION.
uint32_t dictionary_find(const struct dictionary *dictionary, struct bytes name);
void dictionary_free(struct dictionary *dictionary);

#endif
