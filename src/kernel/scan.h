// Loops that carry no state from byte to byte, and so run at about the speed of the cache.
#ifndef PDGREP_KERNEL_SCAN_H
#define PDGREP_KERNEL_SCAN_H

#include "base/bits.h"
#include "base/bytes.h"
#include "kernel/probes.h"
#include "kernel/simd.h"

// The positions that one call of `find` reports on, and that one word of marks stands for.
#define PROBE_WINDOW 64

// What a text holds that a search may have to treat specially.
struct census {
    bool has_nul;
    bool is_ascii;
    bool has_controls; // an ESC or a CR, with no LF directly after it
};

struct scans {
    enum simd simd; // the instructions that the scans use
    struct census (*census)(struct bytes text);
    size_t (*count)(struct bytes text, uint8_t byte);
    // Moves *at forward past some candidates, and returns a bit for each among the PROBE_WINDOW
    // positions before it; or returns zero. May report false ones, but none too near the end.
    uint64_t (*find)(const struct probes *probes, struct bytes text, size_t *at);
    // Stores a word for each of so many windows, with a mark for each position that `find` would
    // report. The probes' reach must follow the last window.
    void (*mark)(const struct probes *probes, const uint8_t *text, size_t windows, uint8_t *marks);
    // Adds `base` plus the index of each set bit among the first `count` to the list, and clears
    // the bits.
    void (*take_marks)(uint8_t *marks, size_t count, uint32_t base, struct u32_list *offsets);
};

// Marks are taken in groups of 64 words, and the array must hold whole groups.
#define MARK_GROUP_BYTES 512

// The bytes of an array that holds so many marks.
static inline size_t marks_size(size_t count) {
    return (count / 8 / MARK_GROUP_BYTES + 1) * MARK_GROUP_BYTES;
}

// The body of take_marks, given a way to tell which words of a group are not zero. Few words have
// more than one mark, so the inner loop is well predicted however dense the marks are.
SPECIALISED void take_marks_with(uint64_t (*nonzero_words)(const uint8_t *group), uint8_t *marks,
                                 size_t count, uint32_t base, struct u32_list *offsets) {
    for (size_t start = 0; start * 8 < count; start += MARK_GROUP_BYTES) {
        uint64_t words = nonzero_words(marks + start);
        if (!words) {
            continue;
        }
        VECTOR_RESERVE(offsets, (size_t)8 * MARK_GROUP_BYTES + 1);
        uint32_t *out = offsets->items + offsets->count;
        while (words) {
            const size_t at = start + (size_t)8 * bits_pop(&words);
            const uint32_t first = base + (uint32_t)at * 8;
            uint64_t word = load_word(marks + at);
            memset(marks + at, 0, sizeof word);
            *out++ = first + bits_pop(&word);
            // A second offset is written without a branch, and kept only if there is a second mark.
            *out = first + (uint32_t)__builtin_ctzll(word | (uint64_t)1 << 63);
            out += word != 0;
            for (word &= word - 1; word;) {
                *out++ = first + bits_pop(&word);
            }
        }
        offsets->count = (size_t)(out - offsets->items);
    }
}

extern const struct scans scalar_scans;
extern const struct scans avx2_scans;
extern const struct scans avx512_scans;
extern const struct scans neon_scans;

// The fastest scans that use no more than these instructions.
const struct scans *scans_for(enum simd level);

// Expands to a call of loop(count, ...) in which the count of probes is a constant.
#define WITH_PROBE_COUNT(count, loop, ...)                                                        \
    ((count) <= 4 ? ((count) <= 2 ? ((count) == 1 ? loop(1, __VA_ARGS__) : loop(2, __VA_ARGS__))  \
                                  : ((count) == 3 ? loop(3, __VA_ARGS__) : loop(4, __VA_ARGS__))) \
                  : ((count) <= 6 ? ((count) == 5 ? loop(5, __VA_ARGS__) : loop(6, __VA_ARGS__))  \
                                  : ((count) == 7 ? loop(7, __VA_ARGS__) : loop(8, __VA_ARGS__))))

#endif
