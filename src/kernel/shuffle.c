#include "kernel/shuffle.h"

struct banks *banks_new(const struct table *table) {
    const uint32_t per_bank = BANK_SIZE / table->states;
    const size_t size = sizeof(struct banks) +
                        ((size_t)banks_needed(table->states, table->classes) + 1) * BANK_SIZE;
    struct banks *banks = allocate_cache_aligned(1, size);
    for (size_t byte = 0; byte < 256; byte++) {
        banks->bank_of[byte] = (uint8_t)(table->class_of[byte] / per_bank);
        banks->offset_of[byte] = (uint8_t)(table->class_of[byte] % per_bank * table->states);
    }
    for (uint32_t column = 0; column < table->classes; column++) {
        uint8_t *next = &banks->banks[column / per_bank][(size_t)column % per_bank * table->states];
        for (uint32_t state = 0; state < table->states; state++) {
            next[state] = (uint8_t)(table->next[state * table->classes + column] / table->classes);
        }
    }
    return banks;
}

void shuffle_finish_all(const struct table *table, uint8_t maps[][MOST_SHUFFLED_STATES],
                        size_t parts, struct bytes leftover, uint8_t final[MOST_SHUFFLED_STATES]) {
    for (uint32_t initial = 0; initial < table->states; initial++) {
        uint32_t state = initial;
        for (size_t part = 0; part < parts; part++) {
            state = maps[part][state];
        }
        final[initial] = (uint8_t)table_run(table, state, leftover);
    }
}
