// The names that expansion gives to the groups of one Perl pattern.
//
// A group's number changes when definitions are put in before it, and its name comes twice when its
// definition is used twice. So each use of a definition is a scope, and a label stands for a number
// or a name in one scope. A zeroed set has no labels.
#ifndef PDGREP_SYNTAX_GROK_LABELS_H
#define PDGREP_SYNTAX_GROK_LABELS_H

#include "base/bytes.h"
#include "base/interner.h"

// The scope in which every group of the pattern is known by its name.
#define SHARED_SCOPE 0

struct label {
    uint32_t identity;
    bool is_on_group; // some group has it
    bool is_referred; // some reference may need it
};

struct labels {
    VECTOR_OF(struct label);
    struct interner keys;
    struct u32_list key; // scratch
};

// These two add the label if it is new. The result is valid until the next call of either.
struct label *label_of_number(struct labels *labels, uint32_t scope, uint32_t number);
struct label *label_of_name(struct labels *labels, uint32_t scope, struct bytes name);

// Forgets every label and keeps the memory.
void labels_clear(struct labels *labels);
void labels_free(struct labels *labels);

#endif
