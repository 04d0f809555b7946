// Reads and matches a plain pattern: a row of letters, dots and lists of letters, such as
// GA[AT].TC. Long lists of primers or peptides are made of these.
//
// Such a pattern needs no tree, no automaton and no backtracker. The parser is asked only once what
// each letter and the dot stand for, so case, locale and dialect count as in any other pattern.
#ifndef PDGREP_MATCH_MOTIF_PLAIN_PATTERN_H
#define PDGREP_MATCH_MOTIF_PLAIN_PATTERN_H

#include "base/bytes.h"
#include "syntax/options.h"

// The bytes from A to z that a place of a pattern accepts. Bit 0 is A.
typedef uint64_t residue_set;
#define RESIDUE_SET_SIZE ('z' - 'A' + 1)

struct plain_pattern {
    residue_set *places;
    size_t length;
};

// What the characters of plain patterns stand for, under some options.
struct plain_reader {
    enum dialect dialect;
    bool is_usable; // if not, no pattern is plain under these options
    residue_set of_letter[RESIDUE_SET_SIZE];
    residue_set of_dot;
};

// Whether the text has the form of a plain pattern. One that has is valid, and is not empty.
bool has_plain_form(struct bytes text, enum dialect dialect);

void plain_reader_init(struct plain_reader *reader, const struct syntax_options *options);
// Returns false if the pattern is not plain. Otherwise, free the places afterwards.
bool plain_pattern_init(struct plain_pattern *plain, const struct plain_reader *reader,
                        struct bytes text);

// Whether a match starts here. The text is letters, with a newline after each sequence.
static inline bool plain_pattern_is_at(const struct plain_pattern *plain, const uint8_t *text) {
    for (size_t i = 0; i < plain->length; i++) {
        if (text[i] == '\n' || !(plain->places[i] >> (text[i] - 'A') & 1)) {
            return false;
        }
    }
    return true;
}

#endif
