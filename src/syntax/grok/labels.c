#include "syntax/grok/labels.h"

#include <stdlib.h>

static struct label *label_of(struct labels *labels, uint32_t scope, uint32_t number,
                              struct bytes name) {
    labels->key.count = 0;
    u32_push(&labels->key, scope);
    u32_push(&labels->key, number);
    for (size_t at = 0; at < name.size; at++) {
        u32_push(&labels->key, name.data[at]);
    }
    const uint32_t identity = intern(&labels->keys, u32_all(&labels->key));
    if (identity == labels->count) {
        VECTOR_PUSH(labels, (struct label){.identity = identity});
    }
    return &labels->items[identity];
}

struct label *label_of_number(struct labels *labels, uint32_t scope, uint32_t number) {
    return label_of(labels, scope, number, bytes_of(""));
}

struct label *label_of_name(struct labels *labels, uint32_t scope, struct bytes name) {
    return label_of(labels, scope, 0, name);
}

void labels_clear(struct labels *labels) {
    labels->count = 0;
    interner_clear(&labels->keys);
}

void labels_free(struct labels *labels) {
    free(labels->items);
    interner_free(&labels->keys);
    free(labels->key.items);
}
