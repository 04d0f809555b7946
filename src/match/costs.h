// What each thing that the plan can choose is taken to cost.
//
// A cost is in nanoseconds on the computer in docs/performance.md, and only the ratios between
// costs matter. The values are round figures. `make bench-costs` measures each one again, in the
// way that its comment gives; "measured" is the median of five such runs. A number that is a
// judgement is not a cost, and stands with the decision that uses it: see plan.h.
#ifndef PDGREP_MATCH_COSTS_H
#define PDGREP_MATCH_COSTS_H

#include "kernel/bit_lanes.h"
#include "kernel/kernel.h"

// The cost of what cannot be done at all.
#define COST_IMPOSSIBLE 1e9

// Kernels, in nanoseconds a byte. Measure: the kernel runs a random DFA over a chunk in the cache,
// and sets no marks. A cost for each class, bank or transition is the slope between two tables.

#define COST_OF_SEQUENTIAL 1.7   // measured: 1.48
#define COST_OF_INTERLEAVED 0.35 // measured: 0.38
// The share that is added to the cost of the sequential and interleaved kernels by a table of more
// than MEDIUM_TABLE_BYTES, and the further share for one of more than LARGE_TABLE_BYTES. Real text
// visits few of a large table's rows, so the second share is set below what a random DFA measures.
#define MEDIUM_TABLE_BYTES (64 * KIB)
#define MEDIUM_TABLE_SURCHARGE 0.6 // measured: 0.58
#define LARGE_TABLE_BYTES (512 * KIB)
#define LARGE_TABLE_SURCHARGE 1.6 // measured: 3.2

// The gather kernel's rows take 1 KiB a state, so its table is small up to this many states.
#define SMALL_GATHER_STATES 64
#define COST_OF_SMALL_GATHER 0.6 // measured: 0.45
#define COST_OF_LARGE_GATHER 1.2 // measured: 1.13

// Measured on a Zen 3, and scaled by COST_OF_INTERLEAVED there.
#define COST_OF_COLUMNS 0.28 // measured: 0.28
// An estimate. With marks and the many classes of UTF-8, the interleaved kernel was a tenth faster.
#define COST_OF_COLUMNS_CLASS 0.001

#define COST_OF_STRIDE 0.025       // measured: 0.025
#define COST_OF_STRIDE_CLASS 0.004 // measured: 0.0033
// In nanoseconds a lookup, which takes in two or four bytes.
#define COST_OF_STRIDE_LOOKUP 0.24 // measured: 0.22

#define COST_OF_SHUFFLE_AVX2 0.12              // measured: 0.072
#define COST_OF_SHUFFLE_AVX2_TRANSITION 0.0007 // measured: 0.00066
#define COST_OF_SHUFFLE_AVX512 0.05            // measured: 0.044
#define COST_OF_SHUFFLE_AVX512_BANK 0.012      // measured: 0.012
// The NEON kernel's costs are estimates from its instruction counts, and have not been measured.
#define COST_OF_SHUFFLE_NEON 0.18
#define COST_OF_SHUFFLE_NEON_BANK 0.03

// A kernel's run from all states at once, in nanoseconds a byte. Measure: run_all over a chunk.
#define COST_OF_ALL_BY_STRIDE 0.17        // measured: 0.091
#define COST_OF_ALL_BY_SHUFFLE_AVX2 0.25  // measured: 0.23
#define COST_OF_ALL_BY_SHUFFLE_AVX512 0.6 // measured: 0.83
#define COST_OF_ALL_BY_SHUFFLE_NEON 0.5

// The lazy DFA, in nanoseconds a byte. Measure: lazy_run over ASCII text whose states are cached.
#define COST_OF_LAZY_DFA 2.0 // measured: 2.1
// How many times COST_OF_LAZY_DFA a byte costs where characters must be decoded. Measure: lazy_run
// over Cyrillic text, against ASCII text.
#define LAZY_DECODING_MULTIPLIER 2.0 // measured: 0.95

// The bit-parallel NFA in lanes, in nanoseconds a byte: for each word of its state, and for each
// jump of such a word. Measure: bit_lanes_run over a chunk, on a Zen 3, scaled by
// COST_OF_INTERLEAVED there.
#define COST_OF_BIT_LANES_WORD 0.35 // measured: 0.33
#define COST_OF_BIT_LANES_JUMP 0.08 // measured: 0.086
// An estimate of how many times that it costs without AVX2.
#define PLAIN_BIT_LANES_MULTIPLIER 3.0

// One probe of a prefilter, in nanoseconds a byte. Measure: a scan with three probes that finds
// nothing, divided by four, because the loop around the probes counts as one more.
#define COST_OF_SCALAR_PROBE 0.3   // measured: 0.50
#define COST_OF_AVX2_PROBE 0.012   // measured: 0.015
#define COST_OF_AVX512_PROBE 0.006 // measured: 0.0077
// An estimate: twice the cost for AVX2, whose vectors are twice as wide.
#define COST_OF_NEON_PROBE 0.024

// Comparing the factors with the text at a position that passed the probes, in nanoseconds.
// Measure: the time that a false candidate adds to a prefilter's run, where they are evenly spaced.
#define COST_OF_CANDIDATE 10.0 // measured: 13
// A candidate that comes as a surprise to the branch predictor, in nanoseconds. Measure: the time
// that a false candidate adds to a prefilter's run, where they are spaced at random.
#define COST_OF_FALSE_CANDIDATE 20.0 // measured: 23
// Choosing a prefilter's probes, in nanoseconds. Measure: counting the bytes of a chunk, and
// probe_filter_init for one word.
#define COST_OF_CHOOSING_PROBES 50e3 // measured: 12e3
// Looking up one position of the text in the hash filter, in nanoseconds. Measure: a prefilter's
// run for 1,000 words that the text lacks, divided by the positions that it looks up.
#define COST_OF_GRAM 0.4 // measured: 0.63
// Comparing one factor in the hash filter, in nanoseconds. Measure: hash_filter_confirms at
// positions whose slot holds a factor, divided by the factors compared.
#define COST_OF_COMPARISON 6.0 // measured: 6.1
// The three costs of rule sets were measured on a Zen 3, where the other costs here are 1.2 to 2.2
// times as high.
//
// Looking up one position of the text in a gram table, in nanoseconds. Measure: gram_table_find
// with a stride of eight and no keys, divided by the positions that it looks up.
#define COST_OF_LOOKUP 0.6 // measured: 0.78
// Looking up a position in the heads of a gram table, in nanoseconds. Measure: the time that a gram
// without its head adds to gram_table_find.
#define COST_OF_HEAD 2.0 // measured: 4.5
// A key that stands in the text and leads to no match, in nanoseconds. Measure: the time that it
// adds to a rule finder's run, where such keys are spaced at random.
#define COST_OF_KEY 60.0 // measured: 100

// Finding the end of a line and listing it, in nanoseconds. Measure: doing so for every line of a
// chunk.
#define COST_OF_LINE_END 8.0 // measured: 6.8

// A typical line search by one worker, in nanoseconds a byte. Measure: reading a chunk from the
// page cache, taking its census, and finding its lines with a line DFA.
#define COST_OF_LINE_SEARCH 0.15 // measured: 0.081
// Starting a worker, in bytes of line search that take as long. Measure: the CPU time to start and
// join a thread that fills a fresh chunk, over the cost of line search.
#define BYTES_PER_THREAD MIB // measured: 10 MiB

// A kernel with its costs.
struct priced_kernel {
    const struct kernel *kernel;
    // Nanoseconds a byte, or COST_IMPOSSIBLE if the kernel cannot hold a table of this size.
    double (*cost)(uint32_t states, uint32_t classes);
    double cost_of_all; // nanoseconds a byte of run_all, if the kernel has it
};

// The kernel must be one of kernel_at's.
const struct priced_kernel *priced_kernel_of(const struct kernel *kernel);

// The nanoseconds a byte of the sequential loop, on a table of this size.
double cost_of_sequential(uint32_t states, uint32_t classes);
// The nanoseconds a byte of bit_lanes_run.
double cost_of_bit_lanes(const struct bit_table *table, enum simd simd);
// The nanoseconds a byte of one probe, in the scans for these instructions.
double cost_of_probe(enum simd simd);
// The nanoseconds a byte of a scan with so many probes, while it finds nothing.
double cost_of_probing(enum simd simd, size_t probes);
// The nanoseconds a byte of a hash filter that looks up one position in `stride`, while it finds
// nothing.
double cost_of_hashing(uint32_t stride);

#endif
