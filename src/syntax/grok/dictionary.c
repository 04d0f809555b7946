#include "syntax/grok/dictionary.h"

#include <stdlib.h>

#define FIRST_SLOT_COUNT 256

static uint32_t hash_of_name(struct bytes name) {
    uint64_t hash = 0;
    for (size_t at = 0; at < name.size; at++) {
        hash = (hash ^ name.data[at]) * 0x9E3779B97F4A7C15U;
    }
    return (uint32_t)(hash >> 32);
}

// The slot that holds the name, or the empty one where it belongs.
static struct dictionary_slot *slot_for(const struct dictionary *dictionary, struct bytes name,
                                        uint32_t hash) {
    const struct definition *all = dictionary->definitions.items;
    for (size_t probe = hash;; probe++) {
        struct dictionary_slot *slot = &dictionary->slots[probe & (dictionary->slot_count - 1)];
        if (slot->number == 0 ||
            (slot->hash == hash && bytes_equal(all[slot->number - 1].name, name))) {
            return slot;
        }
    }
}

static void add_slots(struct dictionary *dictionary) {
    struct dictionary_slot *old = dictionary->slots;
    const size_t old_count = dictionary->slot_count;
    dictionary->slot_count = MAX(4 * old_count, FIRST_SLOT_COUNT);
    dictionary->slots = allocate_zeroed(dictionary->slot_count, sizeof *old);
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].number > 0) {
            // All names differ, and none is empty. So the empty name finds a free slot.
            *slot_for(dictionary, bytes_of(""), old[i].hash) = old[i];
        }
    }
    free(old);
}

uint32_t dictionary_add(struct dictionary *dictionary, const struct definition *definition) {
    struct definitions *all = &dictionary->definitions;
    if (all->count >= NO_DEFINITION) {
        out_of_memory();
    }
    if (2 * all->count >= dictionary->slot_count) {
        add_slots(dictionary);
    }
    if (definition->name.size > 0) {
        const uint32_t hash = hash_of_name(definition->name);
        struct dictionary_slot *slot = slot_for(dictionary, definition->name, hash);
        if (slot->number > 0) {
            all->items[slot->number - 1] = *definition;
            return slot->number - 1;
        }
        *slot = (struct dictionary_slot){hash, (uint32_t)all->count + 1};
    }
    VECTOR_PUSH(all, *definition);
    return (uint32_t)all->count - 1;
}

uint32_t dictionary_find(const struct dictionary *dictionary, struct bytes name) {
    if (!dictionary->slots) {
        return NO_DEFINITION;
    }
    const uint32_t number = slot_for(dictionary, name, hash_of_name(name))->number;
    return number > 0 ? number - 1 : NO_DEFINITION;
}

void dictionary_free(struct dictionary *dictionary) {
    free(dictionary->definitions.items);
    free(dictionary->slots);
}
