// Matches that are known before their lines are written, as those of --multiline are.
#ifndef PDGREP_SEARCH_LINES_KNOWN_MATCHES_H
#define PDGREP_SEARCH_LINES_KNOWN_MATCHES_H

#include "base/captures.h"

struct known_match {
    uint64_t start; // in the file
    uint64_t end;
    uint32_t rule;
    struct captures captures;
};

// In order. They do not overlap.
struct known_matches {
    const struct known_match *items;
    size_t count;
};

// A match touches the lines that have its bytes, or if it is empty, the byte after it.
static inline uint64_t touched_end(const struct known_match *match) {
    return MAX(match->end, match->start + 1);
}

// Those that touch any byte from `start` up to `end`.
struct known_matches known_matches_touching(struct known_matches all, uint64_t start, uint64_t end);

// Whether a match has the byte at an offset.
bool known_matches_have_byte(struct known_matches all, uint64_t offset);

// The end of the match that has the bytes on both sides of an offset, or else that offset.
uint64_t known_matches_end_across(struct known_matches all, uint64_t offset);

#endif
