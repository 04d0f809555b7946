// What could stand at a place in a text. The matcher finds it, and a format puts it into words.
#ifndef PDGREP_BASE_EXPECTED_H
#define PDGREP_BASE_EXPECTED_H

#include "base/vector.h"

// Zeroed, it is nothing. Free `codes.items` afterwards.
struct expected {
    // The characters, coded as in utf8.h. Each range has two numbers: its first code, and the code
    // after its last. Ranges are sorted, and do not touch.
    struct u32_list codes;
    bool cr_needs_lf; // a CR is among them, but only as the start of a CRLF
    bool end;         // the text could end here
};

static inline bool expected_has(const struct expected *expected, uint32_t code) {
    return bounds_have(u32_all(&expected->codes), code);
}

#endif
