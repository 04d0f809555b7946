// Finds strings of letter sets, such as [ST].[RK], in text of letters, whatever their case. It pays
// where hundreds of such strings are sought in the same text.
//
// The text is first turned into planes: one bit a position for each letter. A set at an offset is
// then the OR of a few planes, and a string is the AND of its sets, at 256 positions an
// instruction. The text is folded into eight lanes, one for each bit of a byte, so that an offset
// in the text is an offset in bytes, and nothing has to be shifted.
#ifndef PDGREP_KERNEL_SIEVE_H
#define PDGREP_KERNEL_SIEVE_H

#include "base/bytes.h"
#include "kernel/simd.h"

#define SIEVE_LETTERS 26
// The most positions that are loaded at once. Their planes fit in the L2 cache.
#define SIEVE_SPAN (64 * KIB)
// Offsets are below this.
#define SIEVE_REACH 128

// What must stand at an offset from a position. Bit 0 is the letter A.
struct letter_test {
    uint32_t offset;
    uint32_t letters;
};

// Some strings, of which any may be found. Zeroed, it has none.
struct sieve_program {
    struct u32_list code;
    uint32_t letters; // all that it names
};

// The tests are made in this order, and stop early once no position is left.
void sieve_program_add(struct sieve_program *program, const struct letter_test *tests,
                       size_t count);

// One thread's planes.
struct sieve *sieve_new(enum simd simd);
void sieve_free(struct sieve *sieve);
// Takes the first so many positions of a text. What follows them may be looked at too.
void sieve_load(struct sieve *sieve, struct bytes text, size_t positions);
// Replaces the list by the positions where one of the strings starts, in order.
void sieve_run(struct sieve *sieve, const struct sieve_program *program, struct u32_list *found);

#endif
