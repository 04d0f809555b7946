// What makes a file binary.
#ifndef PDGREP_SEARCH_BINARY_H
#define PDGREP_SEARCH_BINARY_H

#include "search/options.h"

// Whether the start of the file has a NUL. As in GNU grep, the file is then binary from its first
// line, and not only from the line with the NUL.
static inline bool head_has_nul(const struct source *source) {
    return memchr(source->head.data, '\0', MIN(source->head.size, SOURCE_HEAD_SIZE)) != NULL;
}

// In line search, a NUL is ordinary text under -a and -z.
static inline bool nul_makes_binary(const struct selection_options *options, uint8_t terminator) {
    return options->binary != BINARY_AS_TEXT && terminator != '\0';
}

#endif
