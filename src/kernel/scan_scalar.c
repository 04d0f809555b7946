// The scans for any CPU. The vector scans are tested against them, and use them on the last few
// bytes of a text.
#include "kernel/scan.h"

static bool has_without_lf(struct bytes text, uint8_t byte) {
    for (size_t at = bytes_find(text, 0, byte); at < text.size;
         at = bytes_find(text, at + 1, byte)) {
        if (at + 1 == text.size || text.data[at + 1] != '\n') {
            return true;
        }
    }
    return false;
}

static struct census census(struct bytes text) {
    uint8_t lowest = 0xFF;
    uint8_t all = 0;
    for (size_t at = 0; at < text.size; at++) {
        lowest = MIN(lowest, text.data[at]);
        all |= text.data[at];
    }
    const bool has_controls = has_without_lf(text, '\033') || has_without_lf(text, '\r');
    return (struct census){
        .has_nul = lowest == 0, .is_ascii = all < 0x80, .has_controls = has_controls};
}

static size_t count(struct bytes text, uint8_t byte) {
    size_t total = 0;
    for (size_t at = 0; at < text.size; at++) {
        total += text.data[at] == byte;
    }
    return total;
}

static uint64_t test_window(const struct probes *probes, const uint8_t *text, size_t positions) {
    uint64_t candidates = 0;
    for (size_t i = 0; i < positions; i++) {
        candidates |= (uint64_t)(probes_test(probes, text + i) != 0) << i;
    }
    return candidates;
}

static uint64_t find(const struct probes *probes, struct bytes text, size_t *at) {
    for (; *at + probes->reach <= text.size; *at += PROBE_WINDOW) {
        const size_t positions = MIN(text.size - probes->reach + 1 - *at, PROBE_WINDOW);
        const uint64_t candidates = test_window(probes, text.data + *at, positions);
        if (candidates) {
            *at += PROBE_WINDOW;
            return candidates;
        }
    }
    return 0;
}

static void mark(const struct probes *probes, const uint8_t *text, size_t windows, uint8_t *marks) {
    for (size_t i = 0; i < windows; i++) {
        store_word(marks + i * WORD_BYTES,
                   test_window(probes, text + i * PROBE_WINDOW, PROBE_WINDOW));
    }
}

static uint64_t nonzero_words(const uint8_t *group) {
    uint64_t words = 0;
    for (size_t i = 0; i < 64; i++) {
        words |= (uint64_t)(load_word(group + 8 * i) != 0) << i;
    }
    return words;
}

static void take_marks(uint8_t *marks, size_t count, uint32_t base, struct u32_list *offsets) {
    take_marks_with(nonzero_words, marks, count, base, offsets);
}

const struct scans scalar_scans = {.simd = SIMD_NONE,
                                   .census = census,
                                   .count = count,
                                   .find = find,
                                   .mark = mark,
                                   .take_marks = take_marks};
