// What the vector versions of the census share. Private to this layer.
//
// Every byte of input passes through the census, and nearly all text has nothing to report. So a
// cheap test first skips plain text, and only what is left gets the full census.
//
// The test is one XOR and one minimum a vector. After an XOR with CENSUS_FLIP, the bytes NUL, ESC
// and CR are below CENSUS_LEAST_PLAIN, and tab, LF and all that prints are not. CR is just one
// below, so adding one before each LF lets a CRLF pass. As signed numbers, the bytes beyond ASCII
// are below CENSUS_LEAST_PLAIN too.
#ifndef PDGREP_KERNEL_CENSUS_H
#define PDGREP_KERNEL_CENSUS_H

#include "kernel/scan.h"

#define CENSUS_STEP 256
#define CENSUS_FLIP 0x14
#define CENSUS_LEAST_PLAIN (('\r' ^ CENSUS_FLIP) + 1)

// For each value of a byte's low four bits, the control with those bits. No byte equals the others.
#define CENSUS_CONTROLS 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '\033', 0, '\r', 0, 0

// Whether CENSUS_STEP bytes are plain. The test may look at one byte more.
typedef bool census_step_test(const uint8_t *bytes, bool only_ascii, bool allows_crlf);

// The census of two texts together.
static inline struct census census_join(struct census a, struct census b) {
    return (struct census){.has_nul = a.has_nul || b.has_nul,
                           .is_ascii = a.is_ascii && b.is_ascii,
                           .has_controls = a.has_controls || b.has_controls};
}

// Moves past the steps that are plain, and clears *is_ascii if one of those is not ASCII.
SPECIALISED size_t census_skip(census_step_test *is_plain, struct bytes text, size_t at,
                               bool allows_crlf, bool *is_ascii) {
    while (*is_ascii && at + CENSUS_STEP < text.size &&
           is_plain(text.data + at, true, allows_crlf)) {
        at += CENSUS_STEP;
    }
    const size_t ascii_end = at;
    while (at + CENSUS_STEP < text.size && is_plain(text.data + at, false, allows_crlf)) {
        at += CENSUS_STEP;
    }
    *is_ascii &= at == ascii_end;
    return at;
}

// The body of a vector census, given its test for plain text and its full census.
SPECIALISED struct census census_with(census_step_test *is_plain,
                                      struct census (*full_census)(struct bytes text),
                                      struct bytes text) {
    bool is_ascii = true;
    size_t at = census_skip(is_plain, text, 0, false, &is_ascii);
    at = census_skip(is_plain, text, at, true, &is_ascii);
    return census_join((struct census){.is_ascii = is_ascii}, full_census(bytes_from(text, at)));
}

#endif
