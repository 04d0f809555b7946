// What makes a file binary.
#ifndef PDGREP_SEARCH_BINARY_H
#define PDGREP_SEARCH_BINARY_H

#include "search/options.h"

// In line search, a NUL is ordinary text under -a and -z.
static inline bool nul_makes_binary(const struct selection_options *options, uint8_t terminator) {
    return options->binary != BINARY_AS_TEXT && terminator != '\0';
}

#endif
