// One stable counting sort for each byte, from the lowest up. A byte in which all the numbers agree
// is passed over.
#include "base/radix_sort.h"

static void sort_by_byte(const struct u64_list *from, uint64_t *to, unsigned shift) {
    size_t places[256] = {0};
    for (size_t i = 0; i < from->count; i++) {
        places[from->items[i] >> shift & 0xFF]++;
    }
    size_t total = 0;
    for (size_t byte = 0; byte < COUNT_OF(places); byte++) {
        const size_t count = places[byte];
        places[byte] = total;
        total += count;
    }
    for (size_t i = 0; i < from->count; i++) {
        to[places[from->items[i] >> shift & 0xFF]++] = from->items[i];
    }
}

void radix_sort(struct u64_list *list, struct u64_list *spare) {
    uint64_t differing = 0;
    for (size_t i = 1; i < list->count; i++) {
        differing |= list->items[i] ^ list->items[0];
    }
    for (unsigned shift = 0; shift < 64; shift += 8) {
        if (differing >> shift & 0xFF) {
            spare->count = 0;
            VECTOR_RESERVE(spare, list->count);
            sort_by_byte(list, spare->items, shift);
            spare->count = list->count;
            const struct u64_list sorted = *spare;
            *spare = *list;
            *list = sorted;
        }
    }
}
