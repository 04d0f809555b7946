// The loop is written once, in the compiler's vector types, and compiled for each instruction set.
#include "kernel/bit_lanes.h"

#include "base/bits.h"

// One word of every lane's state.
typedef uint64_t lane_words __attribute__((vector_size(BIT_LANES * sizeof(uint64_t))));
typedef int64_t signed_lane_words __attribute__((vector_size(sizeof(lane_words))));

// The table's masks, in every lane.
struct wide_table {
    lane_words always[MOST_POSITION_WORDS];
    lane_words shifted[MOST_POSITION_WORDS];
    lane_words kept[MOST_POSITION_WORDS];
    lane_words from[MOST_JUMPS][MOST_POSITION_WORDS];
    lane_words to[MOST_JUMPS][MOST_POSITION_WORDS];
};

// What the loop is specialised for.
struct variant {
    size_t words;
    size_t jumps; // is a constant only while there are few
    bool may_pass_over;
};

struct positions bit_table_step(const struct bit_table *table, struct positions state,
                                uint8_t byte) {
    struct positions next = table->always;
    for (size_t bit = 0; bit < 64 * table->words; bit++) {
        if (!bits_test(state.words, bit)) {
            continue;
        }
        if (bits_test(table->shifted.words, bit)) {
            bits_set(next.words, bit + 1);
        }
        if (bits_test(table->kept.words, bit)) {
            bits_set(next.words, bit);
        }
        for (size_t jump = 0; jump < table->jump_count; jump++) {
            for (size_t i = 0; i < table->words && bits_test(table->jumps[jump].from.words, bit);
                 i++) {
                next.words[i] |= table->jumps[jump].to.words[i];
            }
        }
    }
    const bool is_passed_over = table->of_byte[table->words - 1][byte] & MAY_BE_PASSED_OVER;
    for (size_t i = 0; i < table->words; i++) {
        next.words[i] =
            (next.words[i] & table->of_byte[i][byte]) | (is_passed_over ? state.words[i] : 0);
    }
    return next;
}

SPECIALISED void widen(const struct positions *positions, size_t words, lane_words *wide) {
    for (size_t i = 0; i < words; i++) {
        wide[i] = (lane_words){0} + positions->words[i];
    }
}

SPECIALISED void find_successors(const struct wide_table *wide, struct variant variant,
                                 const lane_words *state, lane_words *next) {
#pragma GCC unroll 4
    for (size_t i = 0; i < variant.words; i++) {
        const lane_words moving = state[i] & wide->shifted[i];
        next[i] = (moving + moving) | (state[i] & wide->kept[i]) | wide->always[i];
        if (i > 0) {
            next[i] |= (state[i - 1] & wide->shifted[i - 1]) >> 63;
        }
    }
#pragma GCC unroll 2
    for (size_t jump = 0; jump < variant.jumps; jump++) {
        lane_words sources = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < variant.words; i++) {
            sources |= state[i] & wide->from[jump][i];
        }
        const lane_words is_not_taken = (lane_words)(sources == 0);
#pragma GCC unroll 4
        for (size_t i = 0; i < variant.words; i++) {
            next[i] |= wide->to[jump][i] & ~is_not_taken;
        }
    }
}

SPECIALISED void step(const struct bit_table *table, const struct wide_table *wide,
                      struct variant variant, const uint8_t *const texts[BIT_LANES], size_t at,
                      lane_words *state) {
    lane_words next[MOST_POSITION_WORDS];
    lane_words takers[MOST_POSITION_WORDS] = {{0}};
    find_successors(wide, variant, state, next);
#pragma GCC unroll 4
    for (size_t i = 0; i < variant.words; i++) {
        const uint64_t *of_byte = table->of_byte[i];
        takers[i] = (lane_words){of_byte[texts[0][at]], of_byte[texts[1][at]],
                                 of_byte[texts[2][at]], of_byte[texts[3][at]]};
    }
    lane_words is_passed_over = {0};
    if (variant.may_pass_over) {
        is_passed_over = (lane_words)((signed_lane_words)takers[variant.words - 1] < 0);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < variant.words; i++) {
        state[i] = (next[i] & takers[i]) | (state[i] & is_passed_over);
    }
}

SPECIALISED void run(const struct bit_table *table, struct bit_lanes *lanes,
                     struct variant variant) {
    const uint8_t *const texts[BIT_LANES] = {lanes->texts[0], lanes->texts[1], lanes->texts[2],
                                             lanes->texts[3]};
    struct wide_table wide;
    widen(&table->always, variant.words, wide.always);
    widen(&table->shifted, variant.words, wide.shifted);
    widen(&table->kept, variant.words, wide.kept);
    for (size_t jump = 0; jump < variant.jumps; jump++) {
        widen(&table->jumps[jump].from, variant.words, wide.from[jump]);
        widen(&table->jumps[jump].to, variant.words, wide.to[jump]);
    }
    const struct positions *initial = lanes->states;
    const uint64_t marked = table->marked;
    lane_words state[MOST_POSITION_WORDS];
#pragma GCC unroll 4
    for (size_t i = 0; i < variant.words; i++) {
        state[i] = (lane_words){initial[0].words[i], initial[1].words[i], initial[2].words[i],
                                initial[3].words[i]};
    }
    for (size_t start = 0; start < lanes->length; start += 64) {
        const size_t end = MIN(start + 64, lanes->length);
        lane_words marks = {0};
        for (size_t at = start; at < end; at++) {
            step(table, &wide, variant, texts, at, state);
            // The highest bit is no position, so negation sets it just where one is marked.
            marks = marks >> 1 | (-(state[variant.words - 1] & marked) & MAY_BE_PASSED_OVER);
        }
        for (size_t lane = 0; lane < BIT_LANES; lane++) {
            store_word(lanes->marks[lane] + start / 8, marks[lane] >> (start + 64 - end));
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < variant.words; i++) {
        const lane_words final = state[i];
        for (size_t lane = 0; lane < BIT_LANES; lane++) {
            lanes->states[lane].words[i] = final[lane];
        }
    }
}

// Jumps that a table lacks are all zeros, and do nothing.
SPECIALISED void run_variant(const struct bit_table *table, struct bit_lanes *lanes) {
    const size_t jumps = table->jump_count;
    if (table->words == 4) {
        run(table, lanes, (struct variant){4, jumps, true});
    } else if (table->words == 2) {
        run(table, lanes, (struct variant){2, jumps, true});
    } else if (lanes->may_pass_over || jumps > 2) {
        run(table, lanes, (struct variant){1, jumps, true});
    } else if (jumps > 0) {
        run(table, lanes, (struct variant){1, 2, false});
    } else {
        run(table, lanes, (struct variant){1, 0, false});
    }
}

#ifdef __x86_64__
TARGET_AVX2 static void run_with_avx2(const struct bit_table *table, struct bit_lanes *lanes) {
    run_variant(table, lanes);
}
#endif

void bit_lanes_run(const struct bit_table *table, struct bit_lanes *lanes, enum simd simd) {
#ifdef __x86_64__
    if (simd_includes(simd, SIMD_AVX2)) {
        run_with_avx2(table, lanes);
        return;
    }
#endif
    (void)simd;
    run_variant(table, lanes);
}
