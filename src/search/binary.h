// What makes a file binary.
#ifndef PDGREP_SEARCH_BINARY_H
#define PDGREP_SEARCH_BINARY_H

#include "match/pattern.h"
#include "search/options.h"

// In line search, a NUL is ordinary text under -a and -z.
static inline bool nul_makes_binary(const struct selection_options *options, uint8_t terminator) {
    return options->binary != BINARY_AS_TEXT && terminator != '\0';
}

// As in GNU grep, text that is not valid in the locale's encoding is hidden, and not printed.
static inline bool is_shown_text(const struct selection_options *options,
                                 const struct pattern *pattern, struct bytes text) {
    return options->binary == BINARY_AS_TEXT || options->line_needs.any_bytes ||
           encoding_is_valid(pattern->options.syntax.encoding, text);
}

#endif
