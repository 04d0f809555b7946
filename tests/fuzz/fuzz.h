// What the libFuzzer targets share. tests/fuzz/run builds and runs them.
#ifndef PDGREP_TESTS_FUZZ_FUZZ_H
#define PDGREP_TESTS_FUZZ_FUZZ_H

#include "match/plan.h"

#include <stdio.h>
#include <stdlib.h>

// Larger automata only slow the fuzzer down.
#define LARGEST_TREE 400
#define SMALL_BUDGET ((struct budget){2000000, MIB})

#define REQUIRE(condition) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), abort()))

// Each target defines this. `flags` is the input's first two bytes, and `text` the rest.
void fuzz(unsigned flags, struct bytes text);

// An extended pattern for line search, with the options that the low bits choose.
struct pattern_options options_from(unsigned flags);
// Parses in any case. Returns NULL unless the pattern is valid, regular and small.
struct pattern *compile_small(struct bytes text, const struct pattern_options *options);

#endif
