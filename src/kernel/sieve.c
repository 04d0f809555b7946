// A program's code is, for each string, the number of words that follow; and in those, for each
// test, the number of its letters, followed by the offset of each one's bits from the first plane.
#include "kernel/sieve.h"

#include "base/bits.h"

#include <stdlib.h>

#define LANES 8
#define LONGEST_LANE (SIEVE_SPAN / LANES)
// The extra cache line keeps the planes out of each other's cache sets.
#define PLANE_SIZE (LONGEST_LANE + SIEVE_REACH + CACHE_LINE)

// What tells a small letter from its capital, in each byte of a word.
#define CASE_BITS (UINT64_MAX / 0xFF * 0x20)

// The compiler maps this to whatever vectors the target has.
typedef uint64_t bit_vector __attribute__((vector_size(32)));

// The bytes of a plane that are tested together: as many as stay in registers.
#define VECTORS 4
#define BLOCK (VECTORS * sizeof(bit_vector))

struct sieve {
    uint8_t planes[SIEVE_LETTERS][PLANE_SIZE];
    uint8_t text[SIEVE_SPAN + SIEVE_REACH];
    enum simd simd;
    size_t positions;
    size_t lane;     // its length
    uint32_t filled; // the letters whose planes are up to date
    struct u32_list found[LANES];
};

void sieve_program_add(struct sieve_program *program, const struct letter_test *tests,
                       size_t count) {
    struct u32_list *code = &program->code;
    const size_t header = code->count;
    u32_push(code, 0);
    for (size_t i = 0; i < count; i++) {
        program->letters |= tests[i].letters;
        u32_push(code, bits_count(tests[i].letters));
        for (uint64_t letters = tests[i].letters; letters;) {
            u32_push(code, bits_pop(&letters) * (uint32_t)PLANE_SIZE + tests[i].offset);
        }
    }
    code->items[header] = (uint32_t)(code->count - header - 1);
}

struct sieve *sieve_new(enum simd simd) {
    struct sieve *sieve = allocate_aligned(sizeof *sieve);
    sieve->simd = simd;
    memset(sieve->found, 0, sizeof sieve->found);
    return sieve;
}

void sieve_free(struct sieve *sieve) {
    for (size_t lane = 0; sieve && lane < LANES; lane++) {
        free(sieve->found[lane].items);
    }
    free(sieve);
}

void sieve_load(struct sieve *sieve, struct bytes text, size_t positions) {
    sieve->positions = positions;
    sieve->lane = (positions + LANES * BLOCK - 1) / (LANES * BLOCK) * BLOCK;
    sieve->filled = 0;
    const size_t needed = LANES * sieve->lane + SIEVE_REACH;
    const size_t size = MIN(text.size, needed);
    memcpy(sieve->text, text.data, size);
    memset(sieve->text + size, 0, needed - size);
    for (size_t at = 0; at < needed; at += sizeof(bit_vector)) {
        bit_vector letters;
        memcpy(&letters, sieve->text + at, sizeof letters);
        letters &= ~CASE_BITS;
        memcpy(sieve->text + at, &letters, sizeof letters);
    }
}

SPECIALISED void fill_block(uint8_t *restrict plane, const uint8_t *restrict text, size_t length,
                            uint8_t letter) {
    for (size_t at = 0; at < BLOCK; at++) {
        uint8_t bits = 0;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            bits |= (uint8_t)(-(text[lane * length + at] == letter) & 1 << lane);
        }
        plane[at] = bits;
    }
}

// Leaves in `left` the positions of a block that pass the tests. Returns false if there are none.
SPECIALISED bool run_tests(const uint8_t *planes, const uint32_t *code, const uint32_t *end,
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
                memcpy(&bits, planes + *code + v * sizeof bits, sizeof bits);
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

static void note_positions(struct sieve *sieve, size_t start, const uint8_t block[BLOCK]) {
    for (size_t at = 0; at < BLOCK; at += sizeof(uint64_t)) {
        for (uint64_t word = load_word(block + at); word;) {
            const size_t bit = bits_pop(&word);
            const size_t position = bit % LANES * sieve->lane + start + at + bit / LANES;
            if (position < sieve->positions) {
                u32_push(&sieve->found[bit % LANES], (uint32_t)position);
            }
        }
    }
}

SPECIALISED void run_block(struct sieve *sieve, struct u32_view code, size_t start) {
    bit_vector found[VECTORS] = {0};
    bool has_any = false;
    for (const uint32_t *string = code.items; string < code.items + code.count;
         string += *string + 1) {
        bit_vector left[VECTORS];
        if (run_tests((const uint8_t *)sieve->planes + start, string + 1, string + 1 + *string,
                      left)) {
            has_any = true;
#pragma GCC unroll 4
            for (size_t v = 0; v < VECTORS; v++) {
                found[v] |= left[v];
            }
        }
    }
    if (has_any) {
        uint8_t block[BLOCK];
        note_positions(sieve, start, memcpy(block, found, BLOCK));
    }
}

SPECIALISED void run_program(struct sieve *sieve, const struct sieve_program *program) {
    for (uint64_t missing = program->letters & ~sieve->filled; missing;) {
        const unsigned letter = bits_pop(&missing);
        for (size_t at = 0; at < sieve->lane + SIEVE_REACH; at += BLOCK) {
            fill_block(sieve->planes[letter] + at, sieve->text + at, sieve->lane,
                       (uint8_t)('A' + letter));
        }
    }
    sieve->filled |= program->letters;
    for (size_t start = 0; start < sieve->lane; start += BLOCK) {
        run_block(sieve, u32_all(&program->code), start);
    }
}

#ifdef __x86_64__
TARGET_AVX2
#endif
static void run_wide(struct sieve *sieve, const struct sieve_program *program) {
    run_program(sieve, program);
}

void sieve_run(struct sieve *sieve, const struct sieve_program *program, struct u32_list *found) {
    if (simd_includes(sieve->simd, SIMD_AVX2)) {
        run_wide(sieve, program);
    } else {
        run_program(sieve, program);
    }
    found->count = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        u32_append(found, u32_all(&sieve->found[lane]));
        sieve->found[lane].count = 0;
    }
}
