// The shuffle kernel (see shuffle.h) for NEON, with 64 lanes in four registers. One instruction
// looks up 64 entries, so a table of 256 takes four.
#include "kernel/shuffle.h"

#ifdef USES_NEON

#include "kernel/neon.h"

#define QUARTERS 4
#define WIDTH 16
#define LOOKUP_ENTRIES 64

static size_t lookups_needed(uint32_t states, uint32_t classes) {
    return ((size_t)states * classes + LOOKUP_ENTRIES - 1) / LOOKUP_ENTRIES;
}

static struct kernel_fit fit(uint32_t states, uint32_t classes) {
    return (struct kernel_fit){.holds = states <= BANK_SIZE && states * classes <= BANK_SIZE,
                               .banks = (uint32_t)lookups_needed(states, classes)};
}

static void *lay_out(const struct table *table) {
    return banks_new(table);
}

// Replaces each byte of the vectors by its entry. A lookup leaves the bytes whose index is
// outside its entries as they were.
SPECIALISED void look_up(const uint8_t *entries, size_t lookups, uint8x16_t vectors[QUARTERS]) {
    uint8x16_t found[QUARTERS] = {0};
    for (size_t lookup = 0; lookup < lookups; lookup++) {
        const uint8x16x4_t table = vld1q_u8_x4(entries + lookup * LOOKUP_ENTRIES);
        const uint8x16_t first = vdupq_n_u8((uint8_t)(lookup * LOOKUP_ENTRIES));
#pragma GCC unroll 4
        for (size_t i = 0; i < QUARTERS; i++) {
            found[i] = vqtbx4q_u8(found[i], table, vsubq_u8(vectors[i], first));
        }
    }
    memcpy(vectors, found, sizeof found);
}

// Leaves in steps[T][quarter] the byte at text + I * length + T of each of 16 lanes I.
static void transpose(const uint8_t *text, size_t length, uint8x16_t steps[LANE_STEP][QUARTERS],
                      size_t quarter) {
    uint8x16_t rows[WIDTH];
#pragma GCC unroll 16
    for (size_t i = 0; i < WIDTH; i++) {
        rows[i] = vld1q_u8(text + i * length);
    }
#pragma GCC unroll 4
    for (int round = 0; round < 4; round++) {
        uint8x16_t mixed[WIDTH];
#pragma GCC unroll 8
        for (size_t i = 0; i < WIDTH / 2; i++) {
            mixed[2 * i] = vzip1q_u8(rows[i], rows[i + WIDTH / 2]);
            mixed[2 * i + 1] = vzip2q_u8(rows[i], rows[i + WIDTH / 2]);
        }
        memcpy(rows, mixed, sizeof rows);
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < LANE_STEP; i++) {
        steps[i][quarter] = rows[i];
    }
}

static void store_marks(const struct lanes *lanes, size_t at, uint8x16_t marks[2][QUARTERS]) {
    uint8_t halves[2][MOST_LANES];
    memcpy(halves, marks, sizeof halves);
    shuffle_store_marks(lanes, at, nonzero_bytes(marks[0]) | nonzero_bytes(marks[1]), halves);
}

static void run(const struct table *table, struct lanes *lanes) {
    const struct banks *banks = table->layout;
    const size_t lookups = lookups_needed(table->states, table->classes);
    const uint8x16_t first_marked = vdupq_n_u8((uint8_t)table->first_marked);
    uint8_t narrow[MOST_LANES];
    uint8x16_t states[QUARTERS];
    uint8x16_t peaks[QUARTERS] = {0};
    shuffle_narrow(lanes->states, narrow);
    memcpy(states, narrow, sizeof states);

    for (size_t at = 0; at < lanes->length; at += LANE_STEP) {
        uint8x16_t steps[LANE_STEP][QUARTERS];
        uint8x16_t marks[2][QUARTERS] = {0};
        for (size_t i = 0; i < QUARTERS; i++) {
            transpose(lanes->text + i * WIDTH * lanes->length + at, lanes->length, steps, i);
        }
        for (size_t t = 0; t < LANE_STEP; t++) {
            const uint8x16_t bit = vdupq_n_u8((uint8_t)(1U << t % 8));
            look_up(banks->offset_of, 256 / LOOKUP_ENTRIES, steps[t]);
            for (size_t i = 0; i < QUARTERS; i++) {
                states[i] = vaddq_u8(states[i], steps[t][i]);
            }
            look_up(banks->banks[0], lookups, states);
            for (size_t i = 0; i < QUARTERS && lanes->marks; i++) {
                marks[t / 8][i] = vbslq_u8(bit, vcgeq_u8(states[i], first_marked), marks[t / 8][i]);
                peaks[i] = vmaxq_u8(peaks[i], states[i]);
            }
        }
        if (lanes->marks) {
            store_marks(lanes, at, marks);
        }
    }

    memcpy(narrow, states, sizeof narrow);
    shuffle_widen(narrow, lanes->states);
    memcpy(narrow, peaks, sizeof narrow);
    shuffle_widen(narrow, lanes->peaks);
}

static void run_all(const struct table *table, struct bytes text,
                    uint8_t final[MOST_SHUFFLED_STATES]) {
    static const uint8_t identity[WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const size_t length = text.size / ALL_STATES_PARTS;
    uint8x16_t states[ALL_STATES_PARTS];
    for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
        states[part] = vld1q_u8(identity);
    }
    for (size_t at = 0; at < length; at++) {
#pragma GCC unroll 4
        for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
            states[part] = vqtbl1q_u8(
                vld1q_u8(banks_column(table->layout, text.data[part * length + at])), states[part]);
        }
    }
    uint8_t maps[ALL_STATES_PARTS][MOST_SHUFFLED_STATES];
    for (size_t part = 0; part < ALL_STATES_PARTS; part++) {
        vst1q_u8(maps[part], states[part]);
    }
    shuffle_finish_all(table, maps, ALL_STATES_PARTS, bytes_from(text, ALL_STATES_PARTS * length),
                       final);
}

const struct kernel shuffle_neon_kernel = {.name = "shuffle-neon",
                                           .needs = SIMD_NEON,
                                           .lanes = MOST_LANES,
                                           .fit = fit,
                                           .lay_out = lay_out,
                                           .run = run,
                                           .run_all = run_all,
                                           .most_shuffled = WIDTH};

#endif
