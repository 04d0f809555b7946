// A program's code is, for each string, the number of words that follow; and in those, for each
// test, the number of its letters, followed by the offset of each one's bits from the first bitmap.
#include "kernel/letter_bitmaps.h"

#include "base/bits.h"

#include <stdlib.h>

#define LANES 8
#define LONGEST_LANE (BITMAP_POSITIONS / LANES)
// The extra cache line keeps the bitmaps out of each other's cache sets.
#define BITMAP_SIZE (LONGEST_LANE + BITMAP_REACH + CACHE_LINE)

// What tells a small letter from its capital, in each byte of a word.
#define CASE_BITS IN_EVERY_BYTE(0x20)

// The compiler maps this type to whatever vectors the target has.
typedef uint64_t bit_vector __attribute__((vector_size(32)));

// The bytes of a bitmap that are tested together: as many as stay in registers.
#define VECTORS 4
#define GROUP_SIZE (VECTORS * sizeof(bit_vector))

struct letter_bitmaps {
    uint8_t of_letter[BITMAP_LETTERS][BITMAP_SIZE];
    uint8_t text[BITMAP_POSITIONS + BITMAP_REACH];
    enum simd simd;
    size_t positions;
    size_t lane_length;
    uint32_t filled; // the letters whose bitmaps are up to date
    struct u32_list found[LANES];
};

void letter_program_add(struct letter_program *program, const struct letter_test *tests,
                        size_t count) {
    struct u32_list *code = &program->code;
    const size_t header = code->count;
    u32_push(code, 0);
    for (size_t i = 0; i < count; i++) {
        program->letters |= tests[i].letters;
        u32_push(code, bits_count(tests[i].letters));
        for (uint64_t letters = tests[i].letters; letters;) {
            u32_push(code, bits_pop(&letters) * (uint32_t)BITMAP_SIZE + tests[i].offset);
        }
    }
    code->items[header] = (uint32_t)(code->count - header - 1);
    program->strings++;
}

struct letter_bitmaps *letter_bitmaps_new(enum simd simd) {
    struct letter_bitmaps *bitmaps = allocate_aligned(sizeof *bitmaps);
    bitmaps->simd = simd;
    memset(bitmaps->found, 0, sizeof bitmaps->found);
    return bitmaps;
}

void letter_bitmaps_free(struct letter_bitmaps *bitmaps) {
    if (!bitmaps) {
        return;
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        free(bitmaps->found[lane].items);
    }
    free(bitmaps);
}

void letter_bitmaps_load(struct letter_bitmaps *bitmaps, struct bytes text, size_t positions) {
    bitmaps->positions = positions;
    bitmaps->lane_length = (positions + LANES * GROUP_SIZE - 1) / (LANES * GROUP_SIZE) * GROUP_SIZE;
    bitmaps->filled = 0;
    const size_t needed = LANES * bitmaps->lane_length + BITMAP_REACH;
    const size_t size = MIN(text.size, needed);
    memcpy(bitmaps->text, text.data, size);
    memset(bitmaps->text + size, 0, needed - size);
    for (size_t at = 0; at < needed; at += sizeof(bit_vector)) {
        bit_vector letters;
        memcpy(&letters, bitmaps->text + at, sizeof letters);
        letters &= ~CASE_BITS;
        memcpy(bitmaps->text + at, &letters, sizeof letters);
    }
}

// The loop has no branch, so that the compiler can turn it into vector instructions.
SPECIALISED void fill_group(uint8_t *restrict bitmap, const uint8_t *restrict text, size_t length,
                            uint8_t letter) {
    for (size_t at = 0; at < GROUP_SIZE; at++) {
        uint8_t bits = 0;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            bits |= (uint8_t)(-(text[lane * length + at] == letter) & 1 << lane);
        }
        bitmap[at] = bits;
    }
}

// Leaves in `left` the positions of a group that pass the tests. Returns false if there are none.
SPECIALISED bool run_tests(const uint8_t *of_letter, const uint32_t *code, const uint32_t *end,
                           bit_vector left[VECTORS]) {
#pragma GCC unroll 4
    for (size_t v = 0; v < VECTORS; v++) {
        left[v] = ~(bit_vector){0};
    }
    while (code < end) {
        bit_vector passed[VECTORS] = {0};
        for (uint32_t letters = *code++; letters > 0; letters--, code++) {
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++) {
                bit_vector bits;
                memcpy(&bits, of_letter + *code + v * sizeof bits, sizeof bits);
                passed[v] |= bits;
            }
        }
        bit_vector any = {0};
#pragma GCC unroll 4
        for (size_t v = 0; v < VECTORS; v++) {
            left[v] &= passed[v];
            any |= left[v];
        }
        if (!(any[0] | any[1] | any[2] | any[3])) {
            return false;
        }
    }
    return true;
}

static void note_positions(struct letter_bitmaps *bitmaps, size_t start,
                           const uint8_t group[GROUP_SIZE]) {
    for (size_t at = 0; at < GROUP_SIZE; at += sizeof(uint64_t)) {
        for (uint64_t word = load_word(group + at); word;) {
            const size_t bit = bits_pop(&word);
            const size_t position = bit % LANES * bitmaps->lane_length + start + at + bit / LANES;
            if (position < bitmaps->positions) {
                u32_push(&bitmaps->found[bit % LANES], (uint32_t)position);
            }
        }
    }
}

SPECIALISED void run_group(struct letter_bitmaps *bitmaps, struct u32_view code, size_t start) {
    bit_vector found[VECTORS] = {0};
    bool has_any = false;
    for (const uint32_t *string = code.items; string < code.items + code.count;
         string += *string + 1) {
        bit_vector left[VECTORS];
        if (run_tests((const uint8_t *)bitmaps->of_letter + start, string + 1, string + 1 + *string,
                      left)) {
            has_any = true;
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++) {
                found[v] |= left[v];
            }
        }
    }
    if (has_any) {
        uint8_t group[GROUP_SIZE];
        memcpy(group, found, GROUP_SIZE);
        note_positions(bitmaps, start, group);
    }
}

SPECIALISED void run_program(struct letter_bitmaps *bitmaps, const struct letter_program *program) {
    for (uint64_t missing = program->letters & ~bitmaps->filled; missing;) {
        const unsigned letter = bits_pop(&missing);
        for (size_t at = 0; at < bitmaps->lane_length + BITMAP_REACH; at += GROUP_SIZE) {
            fill_group(bitmaps->of_letter[letter] + at, bitmaps->text + at, bitmaps->lane_length,
                       (uint8_t)('A' + letter));
        }
    }
    bitmaps->filled |= program->letters;
    for (size_t start = 0; start < bitmaps->lane_length; start += GROUP_SIZE) {
        run_group(bitmaps, u32_all(&program->code), start);
    }
}

#ifdef __x86_64__
TARGET_AVX2
#endif
static void run_wide(struct letter_bitmaps *bitmaps, const struct letter_program *program) {
    run_program(bitmaps, program);
}

void letter_bitmaps_find(struct letter_bitmaps *bitmaps, const struct letter_program *program,
                         struct u32_list *found) {
    if (simd_includes(bitmaps->simd, SIMD_AVX2)) {
        run_wide(bitmaps, program);
    } else {
        run_program(bitmaps, program);
    }
    found->count = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        u32_append(found, u32_all(&bitmaps->found[lane]));
        bitmaps->found[lane].count = 0;
    }
}
