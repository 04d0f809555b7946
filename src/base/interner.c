#include "base/interner.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash_of(struct u32_view key) {
    uint64_t hash = key.count;
    for (size_t i = 0; i < key.count; i++) {
        hash = ((hash << 5 | hash >> 59) ^ key.items[i]) * 0x9E3779B97F4A7C15U;
    }
    return (uint32_t)(hash >> 32);
}

static bool same(struct u32_view a, struct u32_view b) {
    return a.count == b.count &&
           (a.count == 0 || memcmp(a.items, b.items, a.count * sizeof *a.items) == 0);
}

static void double_slots(struct interner *interner) {
    free(interner->slots);
    interner->slot_count = MAX(interner->slot_count * 2, 64);
    interner->slots = allocate_zeroed(interner->slot_count, sizeof *interner->slots);
    const size_t mask = interner->slot_count - 1;
    for (uint32_t identity = 0; identity < interner_count(interner); identity++) {
        size_t slot = interner->hashes.items[identity] & mask;
        while (interner->slots[slot]) {
            slot = (slot + 1) & mask;
        }
        interner->slots[slot] = identity + 1;
    }
}

uint32_t intern(struct interner *interner, struct u32_view key) {
    if (interner->ends.count * 2 >= interner->slot_count) {
        double_slots(interner);
    }
    const uint32_t hash = hash_of(key);
    const size_t mask = interner->slot_count - 1;
    size_t slot = hash & mask;
    for (; interner->slots[slot]; slot = (slot + 1) & mask) {
        const uint32_t identity = interner->slots[slot] - 1;
        if (interner->hashes.items[identity] == hash &&
            same(interner_get(interner, identity), key)) {
            return identity;
        }
    }
    if (key.count > UINT32_MAX - interner->numbers.count) {
        out_of_memory();
    }
    VECTOR_RESERVE(&interner->numbers, 1); // so that even an empty sequence has an address
    u32_append(&interner->numbers, key);
    u32_push(&interner->ends, (uint32_t)interner->numbers.count);
    u32_push(&interner->hashes, hash);
    interner->slots[slot] = interner_count(interner);
    return interner_count(interner) - 1;
}

bool intern_new_text(struct interner *interner, struct bytes text) {
    struct u32_list key = {0};
    VECTOR_RESERVE(&key, text.size);
    for (size_t at = 0; at < text.size; at++) {
        u32_push(&key, text.data[at]);
    }
    const uint32_t count = interner_count(interner);
    const bool is_new = intern(interner, u32_all(&key)) == count;
    free(key.items);
    return is_new;
}

size_t interner_memory(const struct interner *interner) {
    // Each sequence has an end, a hash and up to four slots.
    return (interner->numbers.count + 6 * interner->ends.count) * sizeof(uint32_t);
}

void interner_clear(struct interner *interner) {
    interner->numbers.count = 0;
    interner->ends.count = 0;
    interner->hashes.count = 0;
    if (interner->slots) {
        memset(interner->slots, 0, interner->slot_count * sizeof *interner->slots);
    }
}

void interner_free(struct interner *interner) {
    free(interner->numbers.items);
    free(interner->ends.items);
    free(interner->hashes.items);
    free(interner->slots);
    *interner = (struct interner){0};
}
