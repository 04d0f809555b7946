// A POSIX pattern with back-references, as a Perl pattern over bytes that selects the same lines.
//
// Whether a line has a match does not depend on which match is preferred, so only the characters
// need care. The Perl pattern lists the bytes of every set, and a line is rewritten to suit it:
// under -i each character becomes its capital, as in glibc; and each distinct character beyond
// ASCII becomes a byte of its own, from those that are set aside for its symbol.
#ifndef PDGREP_MATCH_BACKTRACK_BYTE_PATTERN_H
#define PDGREP_MATCH_BACKTRACK_BYTE_PATTERN_H

#include "automata/alphabet.h"
#include "syntax/options.h"

struct byte_pattern {
    struct buffer source;
    struct alphabet *alphabet;
    enum encoding encoding;
    bool ignores_case;
    uint8_t capitals[256]; // of the bytes that are characters
    uint32_t symbols[256]; // by byte of a rewritten line
    uint32_t share;        // how many bytes each symbol has for its characters beyond ASCII
};

// Returns false, and leaves nothing to free, if glibc might select other lines.
bool byte_pattern_init(struct byte_pattern *pattern, struct bytes posix,
                       const struct syntax_options *options);
void byte_pattern_free(struct byte_pattern *pattern);

// Rewrites a line, in `room` if anything changes. Returns false if it has invalid bytes, or too
// many distinct characters.
bool byte_pattern_rewrite(const struct byte_pattern *pattern, struct bytes *line,
                          struct buffer *room);

#endif
