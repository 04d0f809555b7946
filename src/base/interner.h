// Gives each distinct sequence of numbers a small identity, counting from zero.
//
// Character sets, the NFA states that make a DFA state, and sets of initial states are all such
// sequences. A zeroed interner is empty.
#ifndef PDGREP_BASE_INTERNER_H
#define PDGREP_BASE_INTERNER_H

#include "base/bytes.h"

struct interner {
    struct u32_list numbers; // every sequence, end to end
    struct u32_list ends;    // by identity
    struct u32_list hashes;  // by identity
    uint32_t *slots;         // open addressing: identity + 1, or zero
    size_t slot_count;
};

// Returns the key's identity. A new key gets the next one. The key must not point into the
// interner.
uint32_t intern(struct interner *interner, struct u32_view key);

// Interns a text, as the sequence of its bytes, and returns whether it is new.
bool intern_new_text(struct interner *interner, struct bytes text);

static inline uint32_t interner_count(const struct interner *interner) {
    return (uint32_t)interner->ends.count;
}

// The sequence with this identity, valid until the next call of intern.
static inline struct u32_view interner_get(const struct interner *interner, uint32_t identity) {
    const uint32_t start = identity > 0 ? interner->ends.items[identity - 1] : 0;
    return (struct u32_view){interner->numbers.items + start,
                             interner->ends.items[identity] - start};
}

// An estimate of the bytes that the sequences take, without spare capacity.
size_t interner_memory(const struct interner *interner);
// Forgets every sequence and keeps the memory.
void interner_clear(struct interner *interner);
void interner_free(struct interner *interner);

#endif
