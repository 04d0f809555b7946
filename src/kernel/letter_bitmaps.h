// Finds strings of letter sets, such as [ST].[RK], in text of letters, whatever their case. It pays
// where hundreds of such strings are sought in the same text.
//
// The text is first turned into a bitmap for each letter, with a bit for each position. A set at an
// offset is then the OR of a few bitmaps, and a string is the AND of its sets, at 256 positions an
// instruction. The text is folded into eight lanes, one for each bit of a byte, so that an offset
// in the text is an offset in bytes, and nothing has to be shifted.
#ifndef PDGREP_KERNEL_LETTER_BITMAPS_H
#define PDGREP_KERNEL_LETTER_BITMAPS_H

#include "base/bytes.h"
#include "kernel/simd.h"

#define BITMAP_LETTERS 26
// The most positions that are loaded at once. Their bitmaps fit in the L2 cache.
#define BITMAP_POSITIONS (64 * KIB)
// The offset of a test is below this.
#define BITMAP_REACH 128

// What must stand at an offset from a position. Bit 0 is the letter A.
struct letter_test {
    uint32_t offset;
    uint32_t letters;
};

// Some strings, of which any may be found. Zeroed, it has none.
struct letter_program {
    struct u32_list code;
    size_t strings;
    uint32_t letters; // all that its tests name
};

// Adds a string to the program. Its tests are made in this order, and stop early once no position
// is left.
void letter_program_add(struct letter_program *program, const struct letter_test *tests,
                        size_t count);

// The bitmaps belong to one thread.
struct letter_bitmaps *letter_bitmaps_new(enum simd simd);
void letter_bitmaps_free(struct letter_bitmaps *bitmaps);
// Takes the first so many positions of a text. What follows them may be looked at too.
void letter_bitmaps_load(struct letter_bitmaps *bitmaps, struct bytes text, size_t positions);
// Replaces the list by the positions where one of the strings starts, in order.
void letter_bitmaps_find(struct letter_bitmaps *bitmaps, const struct letter_program *program,
                         struct u32_list *found);

#endif
