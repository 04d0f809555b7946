// The actions of the options that change how fast the answer comes, and never the answer.
//
// Whoever sets a kernel, a chunk size or a lookahead wants to see the DFA run, even on a small
// input, so each of these options also sets `always_builds`.
#ifndef PDGREP_CLI_ACTIONS_SPEED_ACTIONS_H
#define PDGREP_CLI_ACTIONS_SPEED_ACTIONS_H

#include "cli/parsed_options.h"

#define MOST_THREADS 4096

option_function set_threads;    // -j
option_function set_kernel;     // --kernel
option_function set_simd;       // --simd
option_function set_chunk_size; // --chunk-size
option_function set_lookahead;  // --lookahead
option_function set_weights;    // --weights

// The tuning before any option is read. Exits if PDGREP_SIMD names no level.
struct tuning default_tuning(void);

#endif
