#include "match/motif/letter_factors.h"

#include "automata/factors.h"

#include <stdlib.h>

// A larger set costs more to test than it rules out.
#define MOST_LETTERS_IN_TEST 12

void letter_factors_free(struct letter_factors *factors) {
    free(factors->items);
    free(factors->sets.items);
}

static uint32_t letters_of(residue_set residues) {
    return (uint32_t)(residues | residues >> ('a' - 'A')) & ((1U << BITMAP_LETTERS) - 1);
}

static bool is_worth_a_test(uint32_t letters) {
    return bits_count(letters) <= MOST_LETTERS_IN_TEST;
}

// Makes a factor of the sets from `first_set` on. Returns false, and drops them, if none is worth a
// test.
static bool end_factor(struct letter_factors *factors, uint32_t motif, size_t first_set) {
    for (size_t i = first_set; i < factors->sets.count; i++) {
        if (is_worth_a_test(factors->sets.items[i])) {
            const uint32_t length = (uint32_t)(factors->sets.count - first_set);
            VECTOR_PUSH(factors, ((struct letter_factor){first_set, length, motif}));
            return true;
        }
    }
    factors->sets.count = first_set;
    return false;
}

void letter_factors_add_plain(struct letter_factors *factors, uint32_t motif,
                              const struct plain_pattern *plain) {
    const size_t first_set = factors->sets.count;
    for (size_t i = 0; i < MIN(plain->length, BITMAP_REACH); i++) {
        u32_push(&factors->sets, letters_of(plain->places[i]));
    }
    end_factor(factors, motif, first_set);
}

// Returns false if the string is not worth a search.
static bool add_string(struct letter_factors *factors, uint32_t motif, const struct factors *found,
                       struct u32_view string) {
    const size_t first_set = factors->sets.count;
    for (size_t i = 0; i < MIN(string.count, BITMAP_REACH); i++) {
        const struct byte_set *bytes = &found->sets.items[string.items[i]];
        u32_push(&factors->sets, letters_of(bytes->words['A' / 64] >> 'A' % 64));
    }
    return end_factor(factors, motif, first_set);
}

uint32_t letter_factors_add_tree(struct letter_factors *factors, uint32_t motif,
                                 const struct tree *tree, node_id root, bool keeps_case) {
    struct frequencies frequencies;
    for (size_t byte = 0; byte < 256; byte++) {
        const bool is_small = byte >= 'a' && byte <= 'z';
        const bool is_residue = (byte >= 'A' && byte <= 'Z') || (is_small && keeps_case);
        frequencies.of_byte[byte] = is_residue ? 1.0 / BITMAP_LETTERS : 1e-9;
    }
    struct factors *found = factors_new(tree, root, FACTORS_ANYWHERE, '\n', &frequencies);
    if (!found) {
        return 0;
    }
    const struct letter_factors before = *factors;
    for (size_t i = 0; i < factors_count(found); i++) {
        if (!add_string(factors, motif, found, strings_get(&found->strings, i))) {
            factors->count = before.count;
            factors->sets.count = before.sets.count;
            break;
        }
    }
    const uint32_t shortest = (uint32_t)factors_shortest(found);
    factors_free(found);
    return shortest;
}

// The smallest sets are tested first.
void letter_factor_compile(struct u32_view sets, struct letter_program *program) {
    struct letter_test tests[BITMAP_REACH];
    size_t count = 0;
    for (uint32_t offset = 0; offset < sets.count; offset++) {
        const uint32_t letters = sets.items[offset];
        if (is_worth_a_test(letters)) {
            size_t at = count++;
            for (; at > 0 && bits_count(tests[at - 1].letters) > bits_count(letters); at--) {
                tests[at] = tests[at - 1];
            }
            tests[at] = (struct letter_test){offset, letters};
        }
    }
    letter_program_add(program, tests, count);
}
