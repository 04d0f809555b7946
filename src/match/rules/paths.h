// The paths from a point of a program: the few ways in which a match can go on from there. Each
// becomes a key, for which the text is searched.
//
// From the start of (GET|PUT) /\d+, the paths are "GET /0" and "PUT /0", where 0 is any digit.
#ifndef PDGREP_MATCH_RULES_PATHS_H
#define PDGREP_MATCH_RULES_PATHS_H

#include "kernel/gram_table.h"
#include "match/rules/program.h"

#define LONGEST_PATH 16
#define MOST_PATHS 16

// Each place of a path is a byte of the text; or for SPELLING_CHARACTERS, of the squeezed text.
// Under its mask, the byte equals its value. Past the path's length, both are zero.
struct path {
    uint8_t values[2 * LONGEST_PATH];
    uint8_t masks[2 * LONGEST_PATH];
    uint32_t length;
    uint32_t known;    // a bit for each place that has just one byte, the case bit aside
    uint32_t with_set; // a bit for each other place that `sets` describes
    enum spelling spelling;
    uint32_t sets[LONGEST_PATH];
};

struct paths {
    struct path each[MOST_PATHS];
    size_t count;
    bool could_fork; // wanting longer paths would give more of them
};

// A bit for each of a string's next LONGEST_PATH masks that is not zero. Such a mask is odd.
static inline uint32_t places_with_masks(const uint8_t *masks) {
    const uint64_t gather_low_bits = 0x0102040810204080U;
    const uint64_t first = (load_word(masks) & IN_EVERY_BYTE(1)) * gather_low_bits >> 56;
    const uint64_t second =
        (load_word(masks + WORD_BYTES) & IN_EVERY_BYTE(1)) * gather_low_bits >> 56;
    return (uint32_t)(first | second << WORD_BYTES);
}

// Finds the paths from a point. They fork only while they are shorter than `wanted`.
void paths_find(struct paths *paths, const struct programs *programs, struct point point,
                uint32_t wanted);

// The bytes that a place of a path may have, each with the case bit set.
struct byte_set path_bytes(const struct programs *programs, const struct path *path,
                           uint32_t place);

// The images of a set of the programs, each with the case bit set.
struct byte_set folded_images(const struct step_set *set);

#endif
