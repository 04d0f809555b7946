// The shuffle kernel (see shuffle.h) for AVX-512, whose shuffles look up 64 or 128 entries.
#include "kernel/shuffle.h"

#ifdef __x86_64__

#include <immintrin.h>

// Each bank adds a lookup to every step. At about this many, the interleaved kernel is as fast.
#define MOST_BANKS 24

// The size of the transition table, to which the loop is specialised.
enum table_size {
    UP_TO_64,
    UP_TO_128,
    ONE_BANK,
    MANY_BANKS
};

static enum table_size size_of_table(uint32_t states, uint32_t classes) {
    const uint32_t entries = states * classes;
    if (entries <= 128) {
        return entries <= 64 ? UP_TO_64 : UP_TO_128;
    }
    return entries <= BANK_SIZE ? ONE_BANK : MANY_BANKS;
}

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    if (states > BANK_SIZE) {
        return (struct kernel_fit){.holds = false};
    }
    const uint32_t banks = banks_needed(states, classes);
    return (struct kernel_fit){.holds = banks <= MOST_BANKS, .banks = banks};
}

static void *lay_out(const struct table *table) {
    return banks_new(table);
}

struct table_256 {
    __m512i quarters[4];
};

TARGET_AVX512 SPECIALISED struct table_256 load_256(const uint8_t *entries) {
    return (struct table_256){{_mm512_loadu_si512(entries), _mm512_loadu_si512(entries + 64),
                               _mm512_loadu_si512(entries + 128),
                               _mm512_loadu_si512(entries + 192)}};
}

TARGET_AVX512 SPECIALISED __m512i look_up_128(const __m512i halves[2], __m512i index) {
    return _mm512_permutex2var_epi8(halves[0], index, halves[1]);
}

TARGET_AVX512 SPECIALISED __m512i look_up_256(struct table_256 table, __m512i index) {
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), look_up_128(table.quarters, index),
                                  look_up_128(table.quarters + 2, index));
}

// Leaves in steps[T] the byte at text + I * length + T of each lane I.
TARGET_AVX512 SPECIALISED void transpose(const uint8_t *text, size_t length,
                                         __m512i steps[LANE_STEP]) {
    const size_t quarter = 16 * length;
#pragma GCC unroll 16
    for (size_t i = 0; i < 16; i++, text += length) {
        __m512i row = _mm512_castsi128_si512(_mm_loadu_si128((const void *)text));
        row = _mm512_inserti32x4(row, _mm_loadu_si128((const void *)(text + quarter)), 1);
        row = _mm512_inserti32x4(row, _mm_loadu_si128((const void *)(text + 2 * quarter)), 2);
        steps[i] = _mm512_inserti32x4(row, _mm_loadu_si128((const void *)(text + 3 * quarter)), 3);
    }
    // Four perfect shuffles transpose a 16 by 16 matrix.
#pragma GCC unroll 4
    for (int round = 0; round < 4; round++) {
        __m512i mixed[16];
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++) {
            mixed[2 * i] = _mm512_unpacklo_epi8(steps[i], steps[i + 8]);
            mixed[2 * i + 1] = _mm512_unpackhi_epi8(steps[i], steps[i + 8]);
        }
#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++) {
            steps[i] = mixed[i];
        }
    }
}

// The tables that every step needs, in registers.
struct loaded_banks {
    struct table_256 offsets;
    struct table_256 first;
    const struct banks *all;
    size_t count;
};

TARGET_AVX512 SPECIALISED __m512i step(const struct loaded_banks *banks, enum table_size size,
                                       __m512i states, __m512i bytes) {
    const __m512i index = _mm512_add_epi8(states, look_up_256(banks->offsets, bytes));
    if (size == UP_TO_64) {
        return _mm512_permutexvar_epi8(index, banks->first.quarters[0]);
    }
    if (size == UP_TO_128) {
        return look_up_128(banks->first.quarters, index);
    }
    __m512i next = look_up_256(banks->first, index);
    if (size == MANY_BANKS) {
        __m512i distance = look_up_256(load_256(banks->all->bank_of), bytes);
        for (size_t bank = 1; bank < banks->count; bank++) {
            distance = _mm512_sub_epi8(distance, _mm512_set1_epi8(1));
            next = _mm512_mask_mov_epi8(next, _mm512_testn_epi8_mask(distance, distance),
                                        look_up_256(load_256(banks->all->banks[bank]), index));
        }
    }
    return next;
}

TARGET_AVX512 SPECIALISED void run_sized(const struct table *table, struct lanes *lanes,
                                         enum table_size size, bool marking) {
    const struct banks *all = table->layout;
    const struct loaded_banks banks = {load_256(all->offset_of), load_256(all->banks[0]), all,
                                       banks_needed(table->states, table->classes)};
    const __m512i first_marked = _mm512_set1_epi8((char)table->first_marked);
    uint8_t narrow[MOST_LANES];
    shuffle_narrow(lanes->states, narrow);
    __m512i states = _mm512_loadu_si512(narrow);
    __m512i peaks = _mm512_setzero_si512();
    for (size_t at = 0; at < lanes->length; at += LANE_STEP) {
        __m512i steps[LANE_STEP];
        __m512i marks[2] = {_mm512_setzero_si512(), _mm512_setzero_si512()};
        transpose(lanes->text + at, lanes->length, steps);
#pragma GCC unroll 16
        for (size_t t = 0; t < LANE_STEP; t++) {
            states = step(&banks, size, states, steps[t]);
            if (marking) {
                peaks = _mm512_max_epu8(peaks, states);
                marks[t / 8] =
                    _mm512_mask_add_epi8(marks[t / 8], _mm512_cmpge_epu8_mask(states, first_marked),
                                         marks[t / 8], _mm512_set1_epi8((char)(1 << t % 8)));
            }
        }
        if (marking) {
            uint8_t halves[2][MOST_LANES];
            const __m512i any = _mm512_or_si512(marks[0], marks[1]);
            _mm512_storeu_si512(halves[0], marks[0]);
            _mm512_storeu_si512(halves[1], marks[1]);
            shuffle_store_marks(lanes, at, _mm512_test_epi8_mask(any, any), halves);
        }
    }
    _mm512_storeu_si512(narrow, states);
    shuffle_widen(narrow, lanes->states);
    _mm512_storeu_si512(narrow, peaks);
    shuffle_widen(narrow, lanes->peaks);
}

TARGET_AVX512 SPECIALISED void run_marking(const struct table *table, struct lanes *lanes,
                                           bool marking) {
    switch (size_of_table(table->states, table->classes)) {
    case UP_TO_64:
        run_sized(table, lanes, UP_TO_64, marking);
        break;
    case UP_TO_128:
        run_sized(table, lanes, UP_TO_128, marking);
        break;
    case ONE_BANK:
        run_sized(table, lanes, ONE_BANK, marking);
        break;
    default:
        run_sized(table, lanes, MANY_BANKS, marking);
    }
}

TARGET_AVX512 static void run(const struct table *table, struct lanes *lanes) {
    if (lanes->marks) {
        run_marking(table, lanes, true);
    } else {
        run_marking(table, lanes, false);
    }
}

TARGET_AVX512 static void run_all(const struct table *table, struct bytes text,
                                  uint8_t final[MOST_SHUFFLED_STATES]) {
    const size_t length = text.size / ALL_STATES_PARTS;
    uint8_t maps[ALL_STATES_PARTS][MOST_SHUFFLED_STATES];
    for (size_t state = 0; state < MOST_SHUFFLED_STATES; state++) {
        maps[0][state] = (uint8_t)state;
    }
    __m512i low[ALL_STATES_PARTS];
    __m512i high[ALL_STATES_PARTS];
    for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
        low[part] = _mm512_loadu_si512(maps[0]);
        high[part] = _mm512_loadu_si512(maps[0] + 64);
    }
    for (size_t at = 0; at < length; at++) {
#pragma GCC unroll 4
        for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
            const uint8_t *column = banks_column(table->layout, text.data[part * length + at]);
            const __m512i halves[] = {_mm512_loadu_si512(column), _mm512_loadu_si512(column + 64)};
            low[part] = look_up_128(halves, low[part]);
            high[part] = look_up_128(halves, high[part]);
        }
    }
    for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
        _mm512_storeu_si512(maps[part], low[part]);
        _mm512_storeu_si512(maps[part] + 64, high[part]);
    }
    shuffle_finish_all(table, maps, ALL_STATES_PARTS, bytes_from(text, ALL_STATES_PARTS * length),
                       final);
}

const struct kernel shuffle_avx512_kernel = {.name = "shuffle-avx512",
                                             .needs = SIMD_AVX512,
                                             .lanes = MOST_LANES,
                                             .fit = fit,
                                             .lay_out = lay_out,
                                             .run = run,
                                             .run_all = run_all,
                                             .most_shuffled = 128};

#endif
